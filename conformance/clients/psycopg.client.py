import threading

import psycopg
from psycopg.types import TypeInfo
from psycopg.types.json import Json, Jsonb
from psycopg_pool import ConnectionPool
from steps import CERTIFICATE, CLASSIFY, NESTED, NESTED_VALUES, PREDICT, TRAIN, expect, failure, hunch_step, step

print("psycopg", psycopg.__version__)


def connect(**options):
    return psycopg.connect(**{"autocommit": True, **options})


def kinds(db):
    """The rows of every type, ready to be sent back."""
    rows = db.execute("SELECT * FROM kinds ORDER BY id").fetchall()
    return [(*row[:13], Json(row[13]), Jsonb(row[14]), *row[15:]) if row[1] is not None else row for row in rows]


def take(db, table):
    rows = db.execute(f"SELECT * FROM {table} ORDER BY id").fetchall()
    db.execute(f"DELETE FROM {table}")
    return rows


@step
def logs_in():
    with connect(sslmode="disable") as db:
        yield db.info.server_version // 10000, db.info.encoding, db.pgconn.used_password, db.pgconn.ssl_in_use
    with connect(sslmode="verify-full", sslrootcert=CERTIFICATE, channel_binding="require") as db:
        yield db.pgconn.ssl_in_use, db.execute("SELECT current_user").fetchone()
    with connect(max_protocol_version="latest") as db:
        yield db.pgconn.full_protocol_version
    yield "password authentication failed" in str(failure(connect, password="wrong"))


@step
def a_reader_cannot_write():
    with connect(user="reader") as db:
        yield db.execute("SELECT count(*) FROM scored WHERE prediction > %s", [20]).fetchone()
        yield failure(db.execute, "INSERT INTO notes VALUES (%s, 'no')", [1]).sqlstate


@step
def lists_tables_and_columns():
    with connect() as db:
        yield from db.execute("""SELECT table_name, table_type FROM information_schema.tables
                                 WHERE table_schema = %s ORDER BY 1""", ["public"])
        yield from db.execute("""SELECT column_name, data_type, udt_name, is_nullable, numeric_precision, numeric_scale
                                 FROM information_schema.columns WHERE table_name = ANY(%s)
                                 ORDER BY table_name, ordinal_position""", [["kinds", "scored", "trips"]])
        yield TypeInfo.fetch(db, "int4")


@step
def reads_every_type():
    with connect() as db:
        for binary in False, True:
            cursor = db.execute("SELECT * FROM kinds ORDER BY id", binary=binary)
            yield from ((column.name, column.type_display) for column in cursor.description)
            yield from cursor


@step
def writes_every_type():
    with connect() as db:
        for placeholder in "%t", "%b":
            db.cursor().executemany(f"INSERT INTO copies VALUES ({', '.join([placeholder] * 18)})", kinds(db))
            yield from take(db, "copies")


@step
def prepares_and_recovers():
    with connect(autocommit=False) as db:
        for least in range(8):
            yield db.execute("SELECT sum(fare) FROM trips WHERE zone = %s AND miles > %s", ["park", least]).fetchone()
        yield failure(db.execute, "SELECT absent FROM trips WHERE id = %s", [1]).sqlstate, db.info.transaction_status
        yield failure(db.execute, "SELECT 1").sqlstate
        db.rollback()
        yield db.info.transaction_status, db.execute("SELECT id FROM trips WHERE id = ANY(%s)", [[5, 2000]]).fetchall()


@step
def savepoints():
    with connect() as db:
        with db.transaction():
            db.execute("INSERT INTO notes VALUES (1, 'kept')")
            with db.transaction(force_rollback=True):
                db.execute("INSERT INTO notes VALUES (2, 'undone')")
            yield failure(db.transaction()(db.execute), "INSERT INTO notes VALUES (1, 'twice')").sqlstate
            db.execute("INSERT INTO notes VALUES (3, 'kept')")
        yield take(db, "notes")


@step
def pipelines():
    def insert(db, ids):
        with db.pipeline():
            cursors = [db.execute("INSERT INTO notes VALUES (%s, %s)", [id, "piped"]) for id in ids]
        return [cursor.statusmessage for cursor in cursors]

    with connect() as db:
        yield insert(db, [1, 2])
        yield failure(insert, db, [3, 1, 4]).sqlstate
        yield take(db, "notes")


@step
def server_side_cursors():
    with connect(autocommit=False) as db:
        for binary in False, True:
            with db.cursor("walk", binary=binary) as cursor:
                cursor.execute("SELECT id, fare FROM trips WHERE id > %s ORDER BY id", [10])
                yield cursor.fetchmany(2)
                cursor.scroll(5)
                yield cursor.fetchone(), sum(fare for _, fare in cursor)
        with db.cursor("held", withhold=True) as cursor:
            cursor.execute("SELECT id FROM trips ORDER BY id")
            db.commit()
            yield cursor.fetchmany(2)
        yield sum(id for id, in db.cursor().stream("SELECT id FROM trips"))


@step
def copies():
    with connect() as db:
        for format in "text", "csv", "binary":
            with db.cursor().copy(f"COPY kinds TO STDOUT (FORMAT {format})") as copy:
                data = b"".join(copy)
            yield data
            with db.cursor().copy(f"COPY copies FROM STDIN (FORMAT {format})") as copy:
                for start in range(0, len(data), 7):
                    copy.write(data[start:start + 7])
            yield from take(db, "copies")


@step
def a_bad_copy_leaves_nothing():
    def load(db, rows):
        with db.cursor().copy("COPY notes (id, body) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)

    with connect() as db:
        yield failure(load, db, [(1, "a"), ("two", "b")]).sqlstate
        yield type(failure(load, db, ((1 // n, "abandoned") for n in (1, 0))))
        yield take(db, "notes")


@step
def cancels():
    with connect() as db:
        threading.Timer(0.3, db.cancel_safe).start()
        yield failure(db.execute, "SELECT pg_sleep(%s)", [20]).sqlstate
        db.execute("SET statement_timeout = '50ms'")
        yield failure(db.execute, "SELECT pg_sleep(20)").sqlstate


@step
def pools():
    with ConnectionPool(min_size=1, open=True, check=ConnectionPool.check_connection, kwargs={"autocommit": True},
                        reset=lambda db: db.execute("DISCARD ALL")) as pool:
        for _ in range(2):
            with pool.connection() as db:
                yield db.execute("SHOW TimeZone").fetchone()
                db.execute("SET TimeZone = 'Asia/Tokyo'")
                db.execute("CREATE TEMPORARY TABLE mine (id INT)")
                yield db.execute("SELECT instant FROM kinds WHERE id = 1").fetchone()


@hunch_step
def trains_and_predicts():
    with connect() as db:
        notices = []
        db.add_notice_handler(lambda notice: notices.append(notice.message_primary))
        db.execute(TRAIN.format("%s", "%s"), [0.0, "airport"])
        assert any("333" in notice for notice in notices), notices
        expect([db.execute(CLASSIFY.format("%s"), [p]).fetchone() for p in (0.1, 0.9)], [(1000,), (0,)])
        for binary in False, True:
            expect(db.execute(PREDICT.format("%s"), [10], binary=binary).fetchall(), [(40,)])
            expect(db.execute(NESTED, binary=binary).fetchone(), NESTED_VALUES)
    with connect(user="reader") as db:
        expect(db.execute(PREDICT.format("%s"), [10]).fetchall(), [(40,)])
        expect(failure(db.execute, TRAIN.format("%s", "%s"), [0.0, "park"]).sqlstate, "42501")
