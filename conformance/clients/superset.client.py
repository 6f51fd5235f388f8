"""Drives Superset's REST API in this process. Its own records are kept in SQLite, beside the run's certificate."""
import os
import sys
import tempfile
from contextlib import closing, redirect_stdout
from importlib.metadata import version

import psycopg2
from steps import CERTIFICATE, TRAIN, URL, expect, hunch_step, step

HOME = tempfile.mkdtemp(dir=os.path.dirname(CERTIFICATE))
PASSWORD = os.environ["PGPASSWORD"]
os.environ.update(SUPERSET_HOME=HOME, SUPERSET_SECRET_KEY=PASSWORD)
print("Superset", version("apache-superset"))


def start_superset():
    from flask_migrate import upgrade
    from superset import security_manager
    from superset.app import create_app

    app = create_app()
    app.config["WTF_CSRF_ENABLED"] = False
    with app.app_context(), redirect_stdout(sys.stderr):
        upgrade()
        app.appbuilder.add_permissions(update_perms=True)
        security_manager.sync_role_definitions()
        role = security_manager.find_role("Admin")
        security_manager.add_user("admin", "admin", "admin", "admin@localhost", role, PASSWORD)
    return app.test_client()


def api(path, body=None):
    response = browser.open(f"/api/v1/{path}", method="GET" if body is None else "POST", json=body, headers=headers)
    assert response.status_code in (200, 201), f"{path}: {response.status_code} {response.text}"
    return response.json


browser, headers, ids = start_superset(), {}, {}
login = api("security/login", {"username": "admin", "password": PASSWORD, "provider": "db"})
headers["Authorization"] = f"Bearer {login['access_token']}"


def sql_lab(sql):
    return api("sqllab/execute/", {"database_id": ids["database"], "schema": "public", "sql": sql})["data"]


@step
def adds_the_database():
    database = {"database_name": "Hunch", "sqlalchemy_uri": f"postgresql://{URL}"}
    yield api("database/test_connection/", database)
    ids["database"] = api("database/", {**database, "allow_dml": True})["id"]


@step
def lists_tables_and_columns():
    database = f"database/{ids['database']}"
    yield os.environ["PGDATABASE"] in api(f"{database}/catalogs/")["result"]
    yield "public" in api(f"{database}/schemas/")["result"]
    yield [(table["value"], table["type"]) for table in api(f"{database}/tables/?q=(schema_name:public)")["result"]]
    table = api(f"{database}/table_metadata/?name=trips&schema=public")
    yield [(column["name"], column["longType"]) for column in table["columns"]], table["primaryKey"]


@step
def reflects_a_view_over_predict():
    ids["dataset"] = api("dataset/", {"database": ids["database"], "schema": "public", "table_name": "scored"})["id"]
    columns = api(f"dataset/{ids['dataset']}")["result"]["columns"]
    yield sorted((column["column_name"], column["type"], column["is_dttm"]) for column in columns)


@step
def charts_by_time_grain():
    for grain, unit in ("P1D", "day"), ("P1W", "week"), ("P1M", "month"), ("P3M", "quarter"):
        axis = {"columnType": "BASE_AXIS", "expressionType": "SQL", "sqlExpression": "started", "label": "started"}
        metric = {"expressionType": "SIMPLE", "aggregate": "AVG", "column": {"column_name": "prediction"}, "label": "y"}
        query = {
            "columns": [{**axis, "timeGrain": grain}, "zone"],
            "metrics": [metric],
            "filters": [{"col": "started", "op": "TEMPORAL_RANGE", "val": "2024-01-15 : 2024-04-15"},
                        {"col": "zone", "op": "IN", "val": ["park", "harbour"]}],
        }
        chart = api("chart/data", {"datasource": {"id": ids["dataset"], "type": "table"}, "queries": [query]})
        points = sorted((row["started"], row["zone"], round(row["y"], 3)) for row in chart["result"][0]["data"])
        with closing(psycopg2.connect("")) as db, db.cursor() as cursor:
            cursor.execute("""SELECT date_trunc(%s, started), zone, avg(prediction) FROM scored
                              WHERE started >= '2024-01-15' AND started < '2024-04-15' AND zone <> 'airport'
                              GROUP BY 1, 2 ORDER BY 1, 2""", [unit])
            expect(points, [(time.timestamp() * 1000, zone, round(mean, 3)) for time, zone, mean in cursor])
        yield from points


@step
def queries_in_sql_lab():
    yield sql_lab("SELECT zone, count(*) AS n FROM scored WHERE prediction > 20 GROUP BY zone ORDER BY zone")


@hunch_step
def trains_and_predicts_in_sql_lab():
    # SQL Lab commits only the statements that it knows to write.
    sql_lab(TRAIN.format("0", "'airport'") + "; COMMIT")
    # SQL Lab parses a statement before it sends it, and refuses the spelling with MODEL.
    expect(sql_lab("SELECT round(prediction, 3) AS fare FROM PREDICT('fare', (SELECT 10 AS miles))"), [{"fare": 40}])
