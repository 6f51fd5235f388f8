"""Hunch copies what pyarrow wrote, in every layout, and pyarrow checks the copy."""
import uuid
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
from common import check

MOMENT = datetime(1969, 12, 31, 23, 59, 58)
WORDS = ["é", None, "more than twelve bytes", ""]
LISTS = [[1, None], None, [], [3]]


def interval(days: int, nanoseconds: int) -> pa.MonthDayNano:
    return pa.MonthDayNano([0, days, nanoseconds])


def cases() -> dict[str, tuple[pa.Array, list]]:
    """Each array, and the values that it should come back as."""
    found = {}

    def add(kind, values, expected=None):
        array = values if isinstance(values, pa.Array) else pa.array(values, kind)
        found[str(array.type)] = (array, expected or array.to_pylist())

    for bits in (8, 16, 32, 64):
        add(f"int{bits}", [-2 ** (bits - 1), None, 2 ** (bits - 1) - 1, 0])
        add(f"uint{bits}", [0, None, 2 ** bits - 1, 1])
    add(pa.null(), [None] * 4)
    add(pa.bool_(), [True, None, False, True])
    add(None, pa.array(np.array([1.5, -65504, 2 ** -24, np.inf], np.float16)))
    for kind in (pa.float32(), pa.float64()):
        add(kind, [0.1, None, -np.inf, 3e38])
    for kind in (pa.decimal32(7, 2), pa.decimal64(12, 3), pa.decimal128(38, 2), pa.decimal256(20, 2)):
        add(kind, [Decimal("-12345.67"), None, Decimal("0.01"), Decimal(0)])
    add(pa.decimal128(5, -2), [Decimal("1.2e3"), None, Decimal("-1e2"), Decimal("9.9999e6")])
    add(pa.decimal256(50, 1), [Decimal(10 ** 45), None, Decimal("-0.5"), None], [f"{10 ** 45}.0", None, "-0.5", None])
    for kind in (pa.string(), pa.large_string(), pa.string_view()):
        add(kind, WORDS)
    for kind in (pa.binary(), pa.large_binary(), pa.binary_view(), pa.binary(13)):
        add(kind, [b"\xff" * 13, None, b"\0" * 13, b"a" * 13])
    for kind in (pa.date32(), pa.date64()):
        add(kind, [date(1, 1, 1), None, date(9999, 12, 31), date(1969, 12, 31)])
    for unit in ("s", "ms", "us", "ns"):
        add(pa.timestamp(unit), [MOMENT, None, datetime(2262, 1, 1), datetime(1678, 1, 1)])
        add(pa.timestamp(unit, "Asia/Tokyo"), [MOMENT.replace(tzinfo=timezone.utc), None, None, None])
        add(pa.duration(unit), [timedelta(days=2, seconds=1), None, timedelta(seconds=-1), None],
            [interval(2, 10 ** 9), None, interval(0, -10 ** 9), None])
        add((pa.time32 if unit in ("s", "ms") else pa.time64)(unit), [time(0), None, time(23, 59, 50), None],
            ["00:00:00", None, "23:59:50", None])
    add(pa.month_day_nano_interval(), [pa.MonthDayNano([-13, 2, 3000]), None, interval(0, 0), None])
    for kind in (pa.list_, pa.large_list, pa.list_view, pa.large_list_view):
        add(kind(pa.int64()), LISTS)
    add(pa.list_(pa.float32(), 2), [[1, 2], None, [None, 4], [5, 6]])
    add(pa.map_(pa.string(), pa.list_(pa.int8())), [[("a", [1]), ("b", None)], None, [], [("", [])]])
    add(pa.struct([("a", pa.string_view()), ("b", pa.struct([("c", pa.bool_())]))]),
        [{"a": WORDS[2], "b": {"c": True}}, None, {"a": None, "b": None}, {"a": "", "b": {"c": None}}])
    add(pa.dictionary(pa.uint8(), pa.string()), WORDS)
    add(pa.list_(pa.dictionary(pa.int16(), pa.string())), [WORDS, None, [], ["é"]])
    add(None, pa.DictionaryArray.from_arrays(pa.array([1, None, 0, 2], pa.int64()), pa.array([1.5, None, 2.5])))
    add(None, pa.DictionaryArray.from_arrays(pa.array([1, 0, 0, None], pa.uint32()), pa.array(WORDS, pa.string_view())))
    add(pa.run_end_encoded(pa.int32(), pa.string()), ["a", "a", None, "b"])
    add(pa.json_(), ['{"a": 1}', None, "2", "[]"])
    key = uuid.UUID(int=2 ** 100 + 1)
    add(pa.uuid(), [key.bytes, None, None, None], [str(key), None, None, None])
    return found


def run(peers) -> None:
    hunch, folder = peers.hunch, peers.folder("arrow")

    def copied(name: str, compression: str = "none") -> pa.Table:
        target = folder / f"copy-of-{name}.arrow"
        query = f"SELECT * FROM read_arrow('{folder / name}')"
        hunch.rows(f"COPY ({query}) TO '{target}' WITH (compression '{compression}')")
        table = pa.ipc.open_file(target).read_all()
        table.validate(full=True)
        return table

    def write(name: str, batches: list[pa.RecordBatch], opener=pa.ipc.new_file, **options) -> None:
        with opener(folder / name, batches[0].schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
            for batch in batches:
                writer.write_batch(batch)

    known = cases()
    batch = pa.record_batch({name: array for name, (array, _) in known.items()})
    layouts = {"file": {}, "stream": {"opener": pa.ipc.new_stream}, "lz4": {"compression": "lz4"},
               "zstd": {"compression": "zstd"}, "legacy": {"opener": pa.ipc.new_stream, "use_legacy_format": True}}
    for layout, options in layouts.items():
        write(layout, [batch, batch.slice(0, 0), batch.slice(1)], **options)
        table = copied(layout, options.get("compression", "none"))
        wrong = [name for name, (_, values) in known.items() if table[name].to_pylist() != values + values[1:]]
        check(f"{len(known)} types, {layout}", not wrong, "; ".join(wrong))

    words = [["a", "b"], ["a", "b", "c"], ["z", "y"]]
    coded = [pa.record_batch({"s": pa.array(some).dictionary_encode()}) for some in words]
    write("replaced", coded, pa.ipc.new_stream, emit_dictionary_deltas=True)
    check("deltas and replacements in a stream", copied("replaced")["s"].to_pylist() == sum(words, []))
    write("deltas", coded[:2], emit_dictionary_deltas=True)
    check("deltas in a file", copied("deltas")["s"].to_pylist() == sum(words[:2], []))

    count = 300_001
    numbers = np.arange(count)
    frame = pd.DataFrame({"n": numbers, "x": np.where(numbers % 7, numbers / 3, np.nan), "odd": numbers % 2 == 1,
                          "text": [f"row number {n}" for n in numbers], "kind": pd.Categorical(numbers % 3).map(str)})
    for compression in ("uncompressed", "lz4"):
        frame.to_feather(folder / f"pandas-{compression}", compression=compression, chunksize=count)
        table = copied(f"pandas-{compression}")
        check(f"one large batch from pandas, {compression}", table.equals(pa.table(frame).cast(table.schema)))

    union = pa.UnionArray.from_dense(pa.array([0], pa.int8()), pa.array([0], pa.int32()), [pa.array([1])])
    write("union", [pa.record_batch({"u": union, "n": [7]})])
    check("the columns beside a union", hunch.rows(f"SELECT n FROM read_arrow('{folder / 'union'}')") == [(7,)])

    hunch.rows(f"""COPY (SELECT NULL AS void, map() AS empty, '{{"b":1}}'::jsonb AS j, 1.5::real AS r, 2::tinyint AS t,
        INTERVAL '1 year 25:00' AS i, 'pg_class'::regclass::oid AS o) TO '{folder / 'own.arrow'}'""")
    expected = {"void": None, "empty": [], "j": '{"b": 1}', "r": 1.5, "t": 2,
                "i": pa.MonthDayNano([12, 1, 3600 * 10 ** 9]), "o": 1259}
    check("Hunch's own types", pa.ipc.open_file(folder / "own.arrow").read_all().to_pylist() == [expected])
