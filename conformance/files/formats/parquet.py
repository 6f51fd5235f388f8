"""Parquet: the public suite, and synthetic tables that go both ways between us and pyarrow, Spark and DuckDB."""
import csv
import datetime as dt
import json
import random
import uuid
from decimal import Decimal

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
from common import check

ROWS = 1500
# The last value of the suite's int96_from_spark, in the year 290000. pyarrow overflows on it.
FAR_INT96_MICROS = 9089380393200000000


def _as_sql(name: str, kind: pa.DataType, depth: int = 0) -> str:
    """An expression for a value in which each leaf is text, so that JSON loses nothing of it."""
    item = f"x{depth}"
    if pa.types.is_map(kind):
        pair = [_as_sql(f"{item}.key", kind.key_type, depth + 1), _as_sql(f"{item}.value", kind.item_type, depth + 1)]
        return f"transform(map_entries({name}), {item} -> named_struct('0', {pair[0]}, '1', {pair[1]}))"
    if pa.types.is_list(kind):
        return f"transform({name}, {item} -> {_as_sql(item, kind.value_type, depth + 1)})"
    if pa.types.is_struct(kind):
        fields = (f"'{i}', {_as_sql(f'{name}.`{field.name}`', field.type, depth)}" for i, field in enumerate(kind))
        return f"CASE WHEN {name} IS NOT NULL THEN named_struct({', '.join(fields)}) END"
    if pa.types.is_binary(kind) or pa.types.is_fixed_size_binary(kind):
        return f"lower(hex({name}))"
    if pa.types.is_timestamp(kind):
        return f"CAST(unix_micros({name}) AS STRING)"
    return f"CAST({f'CAST({name} AS DOUBLE)' if pa.types.is_floating(kind) else name} AS STRING)"


def _same(ours, theirs: pa.Scalar) -> bool:
    kind = theirs.type
    if ours is None or not theirs.is_valid:
        return ours is None and not theirs.is_valid
    if pa.types.is_map(kind) or pa.types.is_list(kind):
        return len(ours) == len(theirs.values) and all(map(_same, ours, theirs.values))
    if pa.types.is_struct(kind):
        return all(_same(ours.get(str(i)), theirs[i]) for i in range(kind.num_fields))
    if pa.types.is_timestamp(kind):
        return int(ours) == theirs.value * 1000 // {"ms": 1, "us": 1000, "ns": 1000_000}[kind.unit]
    value = theirs.as_py()
    if pa.types.is_floating(kind):
        return repr(float(ours)) == repr(float(value))
    if isinstance(value, bool):
        return ours == str(value).lower()
    if isinstance(value, dt.time):
        return dt.time.fromisoformat(ours) == value
    if isinstance(value, Decimal):
        return Decimal(ours) == value
    return ours == (value.hex() if isinstance(value, bytes) else str(value))


def _check_read(hunch, label: str, path, expected: pa.Table) -> None:
    columns = (f"to_json(array({_as_sql(f'`{field.name}`', field.type)}))" for field in expected.schema)
    rows = hunch.rows(f"SELECT {', '.join(f'CAST({column} AS STRING)' for column in columns)} FROM read_parquet('{path}')")
    faults = [] if len(rows) == expected.num_rows else [f"{len(rows)} rows"]
    for index, name in enumerate(expected.column_names):
        pairs = ((json.loads(row[index])[0], theirs) for row, theirs in zip(rows, expected[name]))
        faults += [f"{name} has {ours!r} for {theirs!r}" for ours, theirs in pairs if not _same(ours, theirs)][:1]
    check(label, not faults, "; ".join(faults))


def _check_suite(hunch, folder) -> None:
    for path in sorted(folder.glob("*.parquet")):
        expected = pq.read_table(path, coerce_int96_timestamp_unit="us")
        if path.stem == "int96_from_spark":
            micros = [*expected["a"].cast(pa.int64()).to_pylist()[:-1], FAR_INT96_MICROS]
            expected = pa.table({"a": pa.array(micros, pa.timestamp("us"))})
        _check_read(hunch, path.name, path, expected)
        listing = path.with_name(f"{path.stem}_expect.csv")
        if listing.exists():
            rows = hunch.rows(f"SELECT * FROM read_parquet('{path}')")
            texts = [["" if value is None else str(value) for value in row] for row in rows]
            check(listing.name, texts == list(csv.reader(listing.read_text().splitlines()))[1:])


def _table(makers: dict) -> pa.Table:
    """Each column has NULLs, and its first half repeats a few values, so that a dictionary starts and then overflows."""
    def column(kind, make):
        few = [make() for _ in range(5)]
        pick = lambda row: None if random.random() < 0.1 else random.choice(few) if row < ROWS / 2 else make()
        return pa.array([pick(row) for row in range(ROWS)], kind)

    return pa.table({name: column(kind, make) for name, (kind, make) in makers.items()})


def _signed(bits: int):
    return lambda: random.randrange(-(2 ** (bits - 1)), 2 ** (bits - 1))


def _decimal(precision: int):
    digits = lambda: random.randrange(10 ** random.randint(1, precision))
    return pa.decimal128(precision, 2), lambda: Decimal(f"{random.choice('+-')}{digits()}e-2")


def _text() -> str:
    return "".join(random.choices("ab é😀", k=random.randrange(9)))


def _maybe(make):
    return lambda: None if random.random() < 0.2 else make()


def _some(make):
    return lambda: [_maybe(make)() for _ in range(random.randrange(4))]


def _common_types() -> pa.Table:
    """Those that all four read and write alike."""
    point = pa.struct([("n", pa.int32()), ("tags", pa.list_(pa.string()))])
    make_point = lambda: {"n": _maybe(_signed(32))(), "tags": _maybe(_some(_text))()}
    return _table({
        "flag": (pa.bool_(), lambda: random.random() < 0.5),
        **{f"i{bits}": (pa.type_for_alias(f"int{bits}"), _signed(bits)) for bits in (8, 16, 32, 64)},
        "f32": (pa.float32(), random.random),
        "f64": (pa.float64(), lambda: random.choice([random.gauss(0, 1e9), float("inf"), random.random()])),
        **{f"d{precision}": _decimal(precision) for precision in (9, 18, 38)},
        "text": (pa.string(), _text),
        "bytes": (pa.binary(), lambda: random.randbytes(random.randrange(5))),
        "day": (pa.date32(), _signed(17)),
        "instant": (pa.timestamp("us", "UTC"), _signed(52)),
        "local": (pa.timestamp("us"), _signed(52)),
        "grid": (pa.list_(pa.list_(pa.int64())), _some(_some(_signed(40)))),
        "point": (point, make_point),
        "points": (pa.map_(pa.string(), point), lambda: [(key, _maybe(make_point)()) for key in "pq"[: random.randrange(3)]]),
    })


def _rare_types() -> pa.Table:
    return _table({
        **{f"u{bits}": (pa.type_for_alias(f"uint{bits}"), lambda b=bits: random.getrandbits(b)) for bits in (8, 16, 32, 64)},
        "half": (pa.float16(), lambda: random.choice([random.gauss(0, 100), 1e-7, float("nan"), -0.0])),
        "millis": (pa.timestamp("ms"), _signed(42)),
        "far_millis": (pa.timestamp("ms"), _signed(48)),
        "nanos": (pa.timestamp("ns", "UTC"), _signed(63)),
        "far_nanos": (pa.timestamp("ns"), _signed(64)),
        "clock_ms": (pa.time32("ms"), lambda: random.randrange(86_400_000)),
        "clock_us": (pa.time64("us"), lambda: random.randrange(86_400_000_000)),
        "id": (pa.uuid(), lambda: uuid.UUID(int=random.getrandbits(128)).bytes),
        "fixed": (pa.binary(3), lambda: random.randbytes(3)),
        "wide": (pa.decimal256(60, 5), lambda: Decimal(f"{_signed(190)()}e-5")),
        "nothing": (pa.null(), lambda: None),
    })


def _check_pyarrow_writes(hunch, folder, table: pa.Table) -> None:
    encoded = lambda **columns: {"use_dictionary": False, "column_encoding": columns}
    split, delta = "BYTE_STREAM_SPLIT", "DELTA_BINARY_PACKED"
    settings = {
        "snappy": {},
        "gzip, with checksums": {"compression": "gzip", "write_page_checksum": True, "row_group_size": 400},
        "brotli, with small pages": {"compression": "brotli", "data_page_size": 200, "dictionary_pagesize_limit": 200,
                                     "write_batch_size": 50},
        "zstd, with pages of version 2": {"compression": "zstd", "data_page_version": "2.0", "store_decimal_as_integer": True},
        "lz4, with deltas": {"compression": "lz4", **encoded(i32=delta, i64=delta, d38="DELTA_BYTE_ARRAY", flag="RLE",
                                                             text="DELTA_BYTE_ARRAY", bytes="DELTA_LENGTH_BYTE_ARRAY")},
        "byte streams and INT96": {"compression": "none", "use_deprecated_int96_timestamps": True,
                                   **encoded(i32=split, i64=split, f32=split, f64=split, d18=split)},
    }
    for index, (label, options) in enumerate(settings.items()):
        pq.write_table(table, folder / f"pyarrow{index}.parquet", **options)
        _check_read(hunch, f"we read pyarrow's {label}", folder / f"pyarrow{index}.parquet", table)
    rare = _rare_types()
    pq.write_table(rare, folder / "rare.parquet")
    _check_read(hunch, "we read pyarrow's rarer types", folder / "rare.parquet", rare)


def _check_duckdb(hunch, folder, table: pa.Table) -> None:
    for version in ("v1", "v2"):
        path = folder / f"duckdb_{version}.parquet"
        duckdb.sql(f"COPY (FROM '{folder}/snappy.parquet') TO '{path}' (PARQUET_VERSION {version})")
        _check_read(hunch, f"DuckDB reads ours, and we read its {version}", path, table)


def _check_spark(peers, folder, table: pa.Table) -> None:
    ours = peers.spark.read.parquet(str(folder / "snappy.parquet"))
    ours.write.parquet(str(folder / "spark"))
    _check_read(peers.hunch, "Spark reads ours, and we read its", folder / "spark", table)
    peers.spark.conf.set("spark.sql.parquet.writeLegacyFormat", True)
    try:
        ours.write.option("parquet.writer.version", "v2").parquet(str(folder / "legacy"), compression="lz4")
    finally:
        peers.spark.conf.unset("spark.sql.parquet.writeLegacyFormat")
    _check_read(peers.hunch, "we read Spark's legacy lists, in Hadoop's LZ4", folder / "legacy", table)


def _check_edges(peers, folder) -> None:
    columns = "NULL AS void, CAST(NULL AS STRING) AS text, array() AS list, CAST('[1]' AS JSON) AS doc"
    for count in (0, 2):
        path = folder / f"edges{count}.parquet"
        peers.hunch.rows(f"COPY (SELECT {columns} FROM range({count})) TO '{path}'")
        expected = [{"void": None, "text": None, "list": [], "doc": "[1]"}] * count
        by_spark = [row.asDict() for row in peers.spark.read.parquet(str(path)).collect()]
        check(f"pyarrow and Spark read {count} rows of NULLs and JSON", pq.read_table(path).to_pylist() == by_spark == expected)


def run(peers) -> None:
    hunch, folder = peers.hunch, peers.folder("parquet")
    if suite := peers.suite("parquet"):
        _check_suite(hunch, suite)
    if taxi := peers.data("taxi_2013_12.parquet"):
        hunch.rows(f"COPY (SELECT * FROM read_parquet('{taxi}')) TO '{folder}/taxi.parquet'")
        check(taxi.name, pq.read_table(folder / "taxi.parquet").equals(pq.read_table(taxi)))

    random.seed(1)
    table = _common_types()
    _check_pyarrow_writes(hunch, folder, table)
    for codec in ("snappy", "zstd", "gzip", "lz4", "brotli", "none"):
        path = folder / f"{codec}.parquet"
        hunch.rows(f"COPY (SELECT * FROM read_parquet('{folder}/pyarrow0.parquet')) TO '{path}' WITH (COMPRESSION '{codec}')")
        check(f"pyarrow reads our {codec}", pq.read_table(path, page_checksum_verification=True).equals(table))

    def bounds(name: str) -> list:
        group = pq.read_metadata(folder / name).row_group(0)
        return [(s.min, s.max, s.null_count) for s in (group.column(i).statistics for i in range(group.num_columns))]

    check("our statistics are pyarrow's", bounds("snappy.parquet") == bounds("pyarrow0.parquet"))
    _check_duckdb(hunch, folder, table)
    _check_spark(peers, folder, table)
    _check_edges(peers, folder)
