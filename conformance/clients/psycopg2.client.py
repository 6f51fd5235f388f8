import io
from contextlib import closing

import psycopg2
from psycopg2.extras import Json, execute_batch, execute_values
from steps import NESTED, NESTED_VALUES, PREDICT, TRAIN, expect, failure, hunch_step, step

print("psycopg2", psycopg2.__version__.split()[0])
db = psycopg2.connect("")


def rows(sql, *parameters):
    with db.cursor() as cursor:
        cursor.execute(sql, parameters or None)
        return [tuple(bytes(value) if isinstance(value, memoryview) else value for value in row) for row in cursor]


@step
def lists_tables_and_columns():
    with db:
        yield rows("SELECT tablename FROM pg_tables WHERE schemaname = %s ORDER BY 1", "public")
        yield rows("SELECT viewname FROM pg_views WHERE schemaname = %s", "public")
        yield rows("""SELECT column_name, data_type FROM information_schema.columns
                      WHERE table_name IN %s ORDER BY ordinal_position""", ("scored",))


@step
def every_type_both_ways():
    with db, db.cursor() as cursor:
        kinds = rows("SELECT * FROM kinds ORDER BY id")
        yield from kinds
        execute_values(cursor, "INSERT INTO copies VALUES %s",
                       [(*row[:13], Json(row[13]), Json(row[14]), *row[15:]) for row in kinds])
        yield from rows("SELECT * FROM copies ORDER BY id")


@step
def batches_and_copies():
    with db, db.cursor() as cursor:
        cursor.executemany("INSERT INTO notes VALUES (%s, %s)", [(1, "it's"), (2, "a\\b")])
        yield cursor.rowcount
        execute_batch(cursor, "UPDATE notes SET body = body || %s WHERE id = %s", [("!", 1), ("?", 2)])
        cursor.copy_from(io.StringIO("3|x\n4|\n"), "notes", sep="|", null="", columns=["id", "body"])
        out = io.StringIO()
        cursor.copy_expert("COPY (SELECT * FROM notes ORDER BY id) TO STDOUT WITH CSV HEADER", out)
        yield out.getvalue(), cursor.rowcount


@step
def named_cursors():
    with db, db.cursor("walk") as cursor:
        cursor.itersize = 300
        cursor.execute("SELECT id FROM trips WHERE zone <> %s ORDER BY id", ["park"])
        yield cursor.fetchmany(3), sum(id for id, in cursor)


@step
def read_only_transactions():
    with closing(psycopg2.connect("")) as other:
        other.set_session(isolation_level="REPEATABLE READ", readonly=True)
        yield failure(other.cursor().execute, "DELETE FROM notes").pgcode
        other.reset()
        other.cursor().execute("DELETE FROM notes")


@hunch_step
def trains_and_predicts():
    with db, db.cursor() as cursor:
        cursor.execute(TRAIN.format("%s", "%s"), [0.0, "airport"])
        expect(rows(PREDICT.format("%s"), 10), [(40,)])
        expect(rows(NESTED), [NESTED_VALUES])
