import os
from contextlib import closing

import pyodbc
from steps import CLASSIFY, PREDICT, TRAIN, expect, failure, hunch_step, step

LOGIN = "Driver=PostgreSQL Unicode;Server={PGHOST};Port={PGPORT};Database={PGDATABASE};Uid={PGUSER};Pwd={PGPASSWORD}"
SCALARS = "id, flag, small, big, single, wide, exact, words, bytes, born, wall"


def connect(options="", **variables):
    return pyodbc.connect(f"{LOGIN.format_map({**os.environ, **variables})};BoolsAsChar=0;{options}")


def listing(cursor):
    """Without the database's name and the table's oid, which differ between the servers."""
    names = [column[0] for column in cursor.description]
    return [[value for name, value in zip(names, row) if not name.endswith(("_cat", "_qualifier", "table oid"))]
            for row in cursor.fetchall()]


db = connect("SSLmode=require")
print("psqlODBC", db.getinfo(pyodbc.SQL_DRIVER_VER), "through pyodbc", pyodbc.version)


@step
def logs_in():
    yield db.getinfo(pyodbc.SQL_DBMS_NAME), db.getinfo(pyodbc.SQL_DBMS_VER)[:2]
    yield db.getinfo(pyodbc.SQL_MAX_IDENTIFIER_LEN) >= 63  # Hunch takes longer names.
    yield "password authentication failed" in str(failure(connect, PGPASSWORD="wrong"))


@step
def lists_tables_and_columns():
    with db.cursor() as cursor:
        yield from listing(cursor.tables(schema="public"))
        for table in "trips", "kinds", "scored":
            yield from listing(cursor.columns(table))


@step
def lists_keys_and_the_rest():
    with db.cursor() as cursor:
        yield listing(cursor.primaryKeys("trips"))
        yield listing(cursor.foreignKeys(table="trips")), listing(cursor.foreignKeys(foreignTable="trips"))
        yield listing(cursor.statistics("trips"))
        yield listing(cursor.rowIdColumns("trips")), listing(cursor.rowVerColumns("scored"))
        yield listing(cursor.procedures(schema="public")), listing(cursor.procedureColumns(schema="public"))
        yield len(listing(cursor.getTypeInfo()))


@step
def types_both_ways():
    with db.cursor() as cursor:
        kinds = cursor.execute("SELECT * FROM kinds WHERE id < ? ORDER BY id", 9).fetchall()
        yield from cursor.description
        yield from kinds
        insert = f"INSERT INTO copies ({SCALARS}) VALUES ({', '.join('?' * 11)})"
        cursor.executemany(insert, [row[:11] for row in kinds])
        yield from cursor.execute(f"SELECT {SCALARS} FROM copies ORDER BY id").fetchall()


@step
def an_error_undoes_only_its_statement():
    with db.cursor() as cursor:
        cursor.fast_executemany = True
        cursor.executemany("INSERT INTO notes VALUES (?, ?)", [(1, "a"), (2, None)])
        yield failure(cursor.execute, "INSERT INTO notes VALUES (?, ?)", 1, "twice").args[0]
        yield cursor.execute("SELECT * FROM notes ORDER BY id").fetchall()


@step
def fetches_through_a_cursor():
    with closing(connect("UseDeclareFetch=1;Fetch=300")) as other:
        query = "SELECT id FROM trips WHERE started > {ts '2024-02-01 00:00:00'} AND {fn UCASE(zone)} = ?"
        yield sum(row.id for row in other.execute(query, "PARK"))


@hunch_step
def trains_and_predicts():
    with db.cursor() as cursor:
        cursor.execute(TRAIN.format("?", "?"), 0.0, "airport")
        expect(cursor.execute(PREDICT.format("CAST(? AS DOUBLE)"), 10).fetchval(), 40)
        expect([cursor.execute(CLASSIFY.format("?"), p).fetchval() for p in (0.1, 0.9)], [1000, 0])
