"""PySpark and pyarrow read the JSON that Hunch writes, and Hunch reads what PySpark and pandas write."""
from datetime import date, datetime

import pandas as pd
import pyarrow.json
from common import check

COLUMNS = ("id BIGINT, x DOUBLE, s STRING, ok BOOLEAN, price DECIMAL(30,2), day DATE, moment TIMESTAMP_NTZ, "
           "instant TIMESTAMP_LTZ, raw BINARY, tags ARRAY<STRING>, counts MAP<STRING, INT>, "
           "point STRUCT<a: INT, b: ARRAY<DOUBLE>>")
# Both engines take this, and Spark's default pattern keeps milliseconds.
QUERY = """SELECT 9007199254740993 AS id, CAST('-Infinity' AS DOUBLE) AS x, concat('é"😀', chr(10)) AS s, true AS ok,
    CAST('12345678901234567890.25' AS DECIMAL(30,2)) AS price, DATE '2024-02-29' AS day,
    CAST('1969-12-31 23:59:59.125' AS TIMESTAMP_NTZ) AS moment,
    CAST('2024-03-25 14:05:09.5+02:00' AS TIMESTAMP_LTZ) AS instant, unhex('00FF10') AS raw, array('a', NULL) AS tags,
    map('k', 1) AS counts, named_struct('a', 1, 'b', array(CAST(0.1 AS DOUBLE))) AS point
    UNION ALL SELECT 2, 2, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL"""


def run(peers) -> None:
    hunch, folder = peers.hunch, peers.folder("json")

    hunch.rows(f"""COPY (SELECT 9007199254740993 AS id, 2::double AS x, TIMESTAMP '2024-03-25 14:05:09' AS moment,
        array(named_struct('s', 'é')) AS items) TO '{folder / 'for-pyarrow.json.gz'}'""")
    expected = {"id": 9007199254740993, "x": 2.0, "moment": datetime(2024, 3, 25, 14, 5, 9), "items": [{"s": "é"}]}
    check("pyarrow reads ours", pyarrow.json.read_json(folder / "for-pyarrow.json.gz").to_pylist() == [expected])

    frame = pd.DataFrame({"id": [1, 2 ** 53 + 1], "x": [0.25, 1e-7], "s": ["a/é", "😀"], "list": [[1], []]})
    for name, settings in {"lines": {"lines": True}, "array": {}, "pretty": {"indent": 2}}.items():
        frame.to_json(folder / name, orient="records", **settings)
        rows = hunch.rows(f"SELECT * FROM read_json('{folder / name}')")
        check(f"we read pandas' {name}", rows == list(frame.itertuples(index=False, name=None)))

    theirs = peers.spark.sql(QUERY)
    theirs.write.json(str(folder / "spark"), compression="gzip")
    hunch.rows(f"CREATE VIEW spark_json ({COLUMNS}) USING json OPTIONS (path '{folder / 'spark'}')")
    rows = hunch.rows("SELECT * FROM spark_json ORDER BY id")
    check("we read Spark's", rows == hunch.rows(f"SELECT * FROM ({QUERY}) ORDER BY id"))
    inferred = hunch.rows(f"SELECT id, x, day::date, price FROM read_json('{folder / 'spark'}') ORDER BY id DESC")[0]
    check("and find its types", inferred == (2 ** 53 + 1, float("-inf"), date(2024, 2, 29), 12345678901234567890.25))

    expected = theirs.collect()
    for name, is_array in (("lines.json.gz", False), ("array.json", True)):
        hunch.rows(f"""COPY ({QUERY}) TO '{folder / name}' WITH ("array" {is_array})""")
        ours = peers.spark.read.json(str(folder / name), schema=COLUMNS, mode="FAILFAST", multiLine=is_array)
        check(f"Spark reads our {name}", ours.collect() == expected)
