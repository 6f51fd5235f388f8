"""ORC: the example files of Apache ORC, and synthetic tables to and from pyarrow and Spark."""
import datetime as dt
import gzip
import json
from decimal import Decimal

import numpy as np
import pyarrow as pa
from psycopg2.extras import register_default_json
from pyarrow import orc
from pyspark.sql.functions import col

from common import check

ROWS = 25_000
UTC = dt.timezone.utc

parse = json.JSONDecoder(parse_float=Decimal, parse_int=lambda text: -0.0 if text == "-0" else int(text)).decode


def moment(value) -> dt.datetime:
    """Hunch keeps microseconds, and Python cuts off a text's further digits just as it does."""
    value = dt.datetime.fromisoformat(value) if isinstance(value, str) else value
    return value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value


def plain(kind: pa.DataType, float_digits: int):
    """Brings a value to one form, whether it comes from Hunch's JSON, the suite's JSON, pyarrow or Spark."""
    if pa.types.is_struct(kind):
        fields = [(field.name, plain(field.type, float_digits)) for field in kind]
        convert = lambda value: [each(value[name]) for name, each in fields]
    elif pa.types.is_map(kind):
        item = plain(kind.item_type, float_digits)
        pair = lambda entry: (entry["key"], entry["value"]) if isinstance(entry, dict) else entry
        pairs = lambda value: value.items() if isinstance(value, dict) else map(pair, value)
        convert = lambda value: {str(key): item(each) for key, each in pairs(value)}
    elif pa.types.is_list(kind):
        item = plain(kind.value_type, float_digits)
        convert = lambda value: [item(each) for each in value]
    elif pa.types.is_binary(kind):
        convert = lambda value: bytes.fromhex(value[2:]) if isinstance(value, str) else bytes(value)
    elif pa.types.is_float32(kind):
        convert = lambda value: f"{np.float32(value):.{float_digits}g}"
    elif pa.types.is_float64(kind):
        convert = lambda value: float(value).hex()
    elif pa.types.is_timestamp(kind):
        convert = moment
    else:
        convert = str if pa.types.is_date(kind) else lambda value: value
    return lambda value: None if value is None else convert(value)


def check_same(name: str, schema: pa.Schema, got: list, expected: list, float_digits: int = 9) -> None:
    """Nine digits tell any two 32-bit floats apart."""
    row = plain(pa.struct(schema), float_digits)
    pairs = ((i, row(a), row(b)) for i, (a, b) in enumerate(zip(got, expected)) if a != b)
    first = next((f"row {i} is {a}, not {b}" for i, a, b in pairs if a != b), None)
    check(name, len(got) == len(expected) and not first, first or f"{len(got)} rows")


def read(hunch, path) -> list:
    """Each row comes as JSON, whose decimals the driver's own parser would round."""
    register_default_json(globally=True, loads=parse)
    try:
        return [row for row, in hunch.rows(f"SELECT struct(*) FROM read_orc('{path}')")]
    finally:
        register_default_json(globally=True)


def check_suite(peers) -> None:
    folder = peers.suite("orc")
    for path in sorted(folder.glob("*.orc")) if folder else []:
        with gzip.open(path.with_suffix(".jsn.gz"), "rt") as lines:
            expected = [parse(line) for line in lines]
        # The suite's JSON shows only seven digits of a 32-bit float.
        check_same(path.name, orc.ORCFile(path).schema, read(peers.hunch, path), expected, float_digits=7)


def synthetic() -> pa.Table:
    """Every type, with NULLs at every level, in more rows than two entries of an index cover."""
    noise = np.random.default_rng(1).integers(-(2**63), 2**63, ROWS).tolist()
    time = lambda i: dt.datetime(1961, 1, 1) + dt.timedelta(hours=7 * i, microseconds=noise[i] % 10 ** (i % 7))
    point = pa.struct([("x", pa.int32()), ("tags", pa.list_(pa.string()))])
    columns = {
        "flag": (pa.bool_(), lambda i: i > 21_000 and i % 3 == 0),
        "tiny": (pa.int8(), lambda i: i // 100 - 128),
        "small": (pa.int16(), lambda i: -i),
        "outliers": (pa.int32(), lambda i: noise[i] >> 33 if i % 50 == 0 else noise[i] % 100 - 5),
        "big": (pa.int64(), lambda i: noise[i] >> (i // 400)),
        "single": (pa.float32(), lambda i: i / 7),
        "measure": (pa.float64(), lambda i: {15_001: float("nan"), 3: -0.0}.get(i, i / 3)),
        "price": (pa.decimal128(9, 2), lambda i: Decimal(f"{i * i - 500}e-2")),
        "huge": (pa.decimal128(38, 10), lambda i: Decimal(f"{noise[i] * i**4}e-10")),
        "kind": (pa.string(), lambda i: ["", "é", "b😀"][i % 3] + str(i // 10_000)),
        "note": (pa.string(), lambda i: f"{i:05}" + "é" * (600 if i % 10_000 in (0, 9_999) else 0)),
        "blob": (pa.binary(), lambda i: bytes([i % 256]) * (i % 4)),
        "day": (pa.date32(), lambda i: dt.date(1, 1, 1) + dt.timedelta(days=53 * i)),
        "time": (pa.timestamp("us"), time),
        "instant": (pa.timestamp("us", "UTC"), time),
        "numbers": (pa.list_(pa.int64()), lambda i: [i, None, -i][: i % 4]),
        "point": (point, lambda i: {"x": i if i % 5 else None, "tags": ["a", None][: i % 3] if i % 4 else None}),
        "lookup": (pa.map_(pa.string(), pa.float64()), lambda i: [("a", i / 2), ("b", None)][: i % 3]),
    }
    arrays = {
        name: pa.array([None if (i + n) % 23 == 22 else value(i) for i in range(ROWS)], kind)
        for n, (name, (kind, value)) in enumerate(columns.items())
    }
    late = pa.array([i if 10_000 <= i < 20_000 else None for i in range(ROWS)], pa.int32())
    return pa.table({"id": np.arange(ROWS), **arrays, "middle": late, "nothing": pa.nulls(ROWS, pa.string())})


def same_tables(a: pa.Table, b: pa.Table) -> bool:
    """Arrow's NaN differs from itself, so that column is compared as text."""
    comparable = lambda table: table.drop(["measure"]).append_column("measure", table["measure"].cast(pa.string()))
    return comparable(a).equals(comparable(b).cast(comparable(a).schema))


def check_pyarrow(hunch, folder, table: pa.Table) -> None:
    sample = table.take(np.arange(0, ROWS, 10))
    orc.write_table(sample, folder / "sample.orc")
    check_same("we read pyarrow's values", table.schema, read(hunch, folder / "sample.orc"), sample.to_pylist())
    for compression in ("uncompressed", "zlib", "snappy", "lz4", "zstd"):
        version = "0.11" if compression == "uncompressed" else "0.12"
        theirs, ours = folder / f"arrow-{compression}.orc", folder / f"{compression}.orc"
        coding = {"dictionary_key_size_threshold": 0.5, "compression_strategy": "compression"}
        orc.write_table(table, theirs, compression=compression, file_version=version, stripe_size=1 << 18, **coding)
        hunch.rows(f"COPY (SELECT * FROM read_orc('{theirs}')) TO '{ours}' WITH (compression '{compression}')")
        check(f"from pyarrow's {version} and back, {compression}", same_tables(table, orc.read_table(ours)))
    hunch.rows(f"COPY (SELECT * FROM read_orc('{ours}') WHERE false) TO '{folder}/empty.orc'")
    check("pyarrow reads a file without rows", same_tables(table.slice(0, 0), orc.read_table(folder / "empty.orc")))


# Each lets a reader skip a part of the rows, so wrong statistics or positions would show.
FILTERS = [
    "id >= 20000", "id = 10000", "flag", "tiny = 0", "small < -19999", "big BETWEEN 0 AND 1", "single > 3000",
    "measure > 1e9", "measure = 0", "price = 999995.00", "huge > 1e26", "kind = 'é2'", "note > '19999'",
    "note < '00001'", "day < DATE '0002-01-01'", "day > DATE '3000-01-01'", "time >= '1980-01-01'",
    "time <= '1961-01-01 07:00:00.000009'", "instant > '1980-01-01'", "middle IS NULL", "middle > 0",
    "nothing IS NULL", "point.x = 20001",
]


def check_spark(peers, folder, table: pa.Table) -> None:
    spark, hunch = peers.spark, peers.hunch
    # Planning a query takes Spark longer than running it, so several scans go into each.
    starts = {"zlib": 0, "snappy": 10_000, "lz4": 20_000, "zstd": 10_000, "uncompressed": 20_000}
    scans = [f"SELECT * FROM orc.`{folder}/{name}.orc` WHERE id >= {at} AND id < {at + 100}"
             for name, at in starts.items()]
    # Python would show Spark's times in its own zone.
    as_text = {name: col(name).cast("string") for name in ("time", "instant")}
    found = spark.sql(" UNION ALL ".join(scans)).withColumns(as_text).collect()
    expected = [row for at in starts.values() for row in table.slice(at, 100).to_pylist()]
    check_same("Spark seeks in our files, with each compression", table.schema, found, expected)

    frame = spark.read.orc(str(folder / "zlib.orc"))
    frame.write.orc(str(folder / "spark"))
    hunch.rows(f"COPY (SELECT * FROM read_orc('{folder}/spark')) TO '{folder}/back.orc'")
    check("through Spark and back", same_tables(table, orc.read_table(folder / "back.orc")))

    def totals_over(source: str) -> str:
        scans = (f"SELECT {i} AS filter, id FROM {source} WHERE {condition}" for i, condition in enumerate(FILTERS))
        return f"SELECT filter, count(*), sum(id) FROM ({' UNION ALL '.join(scans)}) AS passed GROUP BY filter"

    def check_filters(name: str, totals: list) -> None:
        wrong = sorted({FILTERS[row[0]] for row in unskipped ^ set(map(tuple, totals))})
        check(name, len(totals) == len(FILTERS) and not wrong, ", ".join(wrong))

    hunch.rows(f"CREATE TEMPORARY TABLE orc_rows AS SELECT * FROM read_orc('{folder}/zlib.orc')")
    unskipped = set(hunch.rows(totals_over("orc_rows")))
    check_filters("Spark's filters on our file", spark.sql(totals_over("{frame}"), frame=frame).collect())
    for name in ("arrow-zlib.orc", "spark", "zlib.orc"):
        check_filters(f"our filters on {name}", hunch.rows(totals_over(f"read_orc('{folder / name}')")))


def check_spark_times(peers, folder) -> None:
    """Spark writes a timestamp as the wall clock of its JVM, in the hybrid calendar."""
    spark, zones = peers.spark, peers.spark._jvm.java.util.TimeZone
    times = ["0001-01-01 00:00:00", "1500-03-01 01:02:03.000004", "1850-06-01 12:00:00", "1900-05-05 12:34:56.1",
             "1969-07-20 20:17:40.5", "2024-01-15 08:00:00", "2024-07-15 08:00:00.123456", "9999-12-30 23:59:59.999999"]
    values = ", ".join(f"('{time}')" for time in times)
    query = f"SELECT timestamp(t) zoned, CAST(t AS TIMESTAMP_NTZ) plain, date(t) day FROM VALUES {values} AS v(t)"
    schema = pa.schema({"zoned": pa.timestamp("us"), "plain": pa.timestamp("us"), "day": pa.date32()})
    expected = [{"zoned": time, "plain": time, "day": time[:10]} for time in times]
    usual = zones.getDefault()
    try:
        for i, zone in enumerate(["America/Los_Angeles", "Australia/Sydney"]):
            zones.setDefault(zones.getTimeZone(zone))
            spark.conf.set("spark.sql.session.timeZone", zone)
            spark.sql(query).coalesce(1).write.orc(str(folder / f"zone-{i}"))
            check_same(f"we read Spark's times from {zone}", schema, read(peers.hunch, folder / f"zone-{i}"), expected)
    finally:
        zones.setDefault(usual)
        spark.conf.set("spark.sql.session.timeZone", "UTC")


def run(peers) -> None:
    check_suite(peers)
    folder, table = peers.folder("orc"), synthetic()
    check_pyarrow(peers.hunch, folder, table)
    # Compiling each scan would take longer than it saves on so few rows.
    peers.spark.conf.set("spark.sql.codegen.wholeStage", "false")
    try:
        check_spark(peers, folder, table)
    finally:
        peers.spark.conf.unset("spark.sql.codegen.wholeStage")
    check_spark_times(peers, folder)
