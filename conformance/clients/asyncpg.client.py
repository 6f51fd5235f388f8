import asyncio
import io
import json
import ssl
from contextlib import asynccontextmanager

import asyncpg
from steps import CERTIFICATE, CLASSIFY, NESTED, NESTED_VALUES, PREDICT, TRAIN, expect, hunch_step, step

print("asyncpg", asyncpg.__version__)


@asynccontextmanager
async def connect(**options):
    db = await asyncpg.connect(**options)
    try:
        yield db
    finally:
        await db.close()


async def failure(awaitable):
    (error,) = await asyncio.gather(awaitable, return_exceptions=True)
    assert isinstance(error, Exception), "expected an error"
    return type(error).__name__


@step
async def logs_in():
    async with connect(ssl=ssl.create_default_context(cafile=CERTIFICATE)) as db:
        yield db.get_server_version().major, await db.fetchval("SELECT current_user")
    yield await failure(asyncpg.connect(password="wrong"))


@step
async def lists_tables_and_columns():
    async with connect() as db:
        yield await db.fetch("""SELECT table_name, column_name, ordinal_position FROM information_schema.columns
                                WHERE table_schema = $1 ORDER BY 1, 3""", "public")


@step
async def infers_the_types_of_parameters():
    async with connect() as db:
        for sql in [
            "SELECT id FROM trips WHERE zone = $1 AND miles > $2 AND started BETWEEN $3 AND $4 LIMIT $5 OFFSET $6",
            "SELECT id FROM trips WHERE id = ANY($1) OR zone LIKE $2 OR fare IN ($3, $4)",
            "SELECT $1::int8 + 1 AS a, coalesce($2, miles) AS b, upper($3) AS c, $4 AS d FROM trips",
            "UPDATE notes SET body = $2 WHERE id = $1",
        ]:
            statement = await db.prepare(sql)
            yield [type.name for type in statement.get_parameters()]
            yield [(column.name, column.type.name) for column in statement.get_attributes()]
        yield await db.fetch("SELECT id, fare FROM trips WHERE id = ANY($1) ORDER BY id LIMIT $2", [9, 3, 5], 2)


@step
async def every_type_both_ways():
    async with connect() as db:
        kinds = await db.fetch("SELECT * FROM kinds ORDER BY id")
        await db.executemany(f"INSERT INTO copies VALUES ({', '.join(f'${n + 1}' for n in range(18))})", kinds)
        await db.copy_records_to_table("copies", records=kinds)
        for row in kinds + await db.fetch("SELECT * FROM copies ORDER BY id"):
            yield tuple(row)


@step
async def executemany_is_atomic():
    async with connect() as db:
        yield await failure(db.executemany("INSERT INTO notes VALUES ($1, $2)", [(1, "a"), (2, "b"), (1, "c")]))
        yield await db.fetchval("SELECT count(*) FROM notes")


@step
async def cursors_and_savepoints():
    async with connect() as db, db.transaction():
        cursor = await db.cursor("SELECT id FROM trips WHERE id > $1 ORDER BY id", 100)
        yield await cursor.fetch(2), await cursor.forward(10), await cursor.fetchrow()
        async with db.transaction():
            yield sum([row["id"] async for row in db.cursor("SELECT id FROM trips", prefetch=300)])
        yield await cursor.fetchrow()


@step
async def copies_csv():
    async with connect() as db:
        yield await db.copy_to_table("notes", source=io.BytesIO(b'id,body\n1,"a,b"\n2,\n'), format="csv", header=True)
        out = io.BytesIO()
        yield await db.copy_from_query("SELECT * FROM notes WHERE id < $1 ORDER BY id", 9, output=out, format="csv")
        yield out.getvalue()


@step
async def pools_and_timeouts():
    async with asyncpg.create_pool(min_size=2, max_size=2) as pool:
        yield await failure(pool.execute("SELECT pg_sleep(20)", timeout=0.2))
        yield await asyncio.gather(*(pool.fetchval("SELECT fare FROM trips WHERE id = $1", id) for id in range(8)))


@hunch_step
async def trains_and_predicts():
    async with connect() as db:
        await db.execute(TRAIN.format("$1", "$2"), 0.0, "airport")
        expect(await db.fetchval(PREDICT.format("$1::float8"), 10), 40)
        expect([await db.fetchval(CLASSIFY.format("$1"), p) for p in (0.1, 0.9)], [1000, 0])
        expect(tuple(map(json.loads, await db.fetchrow(NESTED))), NESTED_VALUES)
