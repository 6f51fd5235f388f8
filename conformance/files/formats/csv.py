"""csv-spectrum value for value, and files that go between Hunch and pyarrow or PySpark."""
import json
from datetime import date, datetime

import pyarrow as pa
import pyarrow.csv as arrow_csv
from common import check

NAMES = ["id", "big", "ratio", "flag", "day", "moment", "note"]
SCHEMA = "id INT, big BIGINT, ratio DOUBLE, flag BOOLEAN, day DATE, moment TIMESTAMP_NTZ, note STRING"
NOTES = ["plain", "", None, 'say "é", twice', "two\nlines", " padded ", "back\\slash, 😀", "NA"]
ROWS = [
    (i, 2**62 + i, i / 4, i % 2 == 0, date(1969, 12, 24 + i), datetime(2024, 2, 29, i, 5, 9, 250000), note)
    for i, note in enumerate(NOTES)
] + [(len(NOTES), None, None, None, None, None, "last")]


def check_rows(name: str, found: list) -> None:
    found = [tuple(row) for row in found]
    check(name, found == ROWS, "" if found == ROWS else str([row for row in found if row not in ROWS]))


def check_spectrum(peers) -> None:
    suite = peers.suite("csv-spectrum")
    for path in sorted(suite.glob("*.csv")) if suite else []:
        found = peers.hunch.sql(f"SELECT * FROM read_csv('{path}', infer_schema => false)").to_dict("records")
        check(f"csv-spectrum {path.stem}", found == json.loads(path.with_suffix(".json").read_text("utf-8")))


def run(peers) -> None:
    check_spectrum(peers)
    hunch, folder = peers.hunch, peers.folder("csv")
    table = pa.Table.from_pylist([dict(zip(NAMES, row)) for row in ROWS])
    arrow_csv.write_csv(table, folder / "arrow.csv")
    source = f"SELECT * FROM read_csv('{folder}/arrow.csv')"
    check_rows("Hunch reads what pyarrow wrote", hunch.rows(source))

    nulls = arrow_csv.ConvertOptions(null_values=[""], strings_can_be_null=True, quoted_strings_can_be_null=False)
    for name, sep in (("ours.csv", ","), ("ours.tsv.gz", "\t")):
        hunch.rows(f"COPY ({source}) TO '{folder / name}'")
        parsing = arrow_csv.ParseOptions(delimiter=sep, newlines_in_values=True)
        found = arrow_csv.read_csv(folder / name, parse_options=parsing, convert_options=nulls)
        check_rows(f"pyarrow reads {name}", [row.values() for row in found.to_pylist()])

    # Spark takes "" for NULL unless NULL has another spelling.
    hunch.rows(f"COPY ({source}) TO '{folder}/marked.csv.gz' WITH (NULL 'none')")
    options = {"header": True, "multiLine": True, "escape": '"', "nullValue": "none"}
    frame = peers.spark.read.csv(str(folder / "marked.csv.gz"), schema=SCHEMA, **options)
    check_rows("PySpark reads what Hunch wrote", frame.collect())

    blanks = {"ignoreLeadingWhiteSpace": False, "ignoreTrailingWhiteSpace": False}
    frame.repartition(3).write.csv(str(folder / "spark"), header=True, compression="gzip", **blanks)
    found = hunch.rows(f"SELECT * FROM read_csv('{folder}/spark', ignoreLeadingWhiteSpace => false, "
                       "ignoreTrailingWhiteSpace => false) ORDER BY id")
    check_rows("Hunch reads the parts that PySpark wrote", found)
