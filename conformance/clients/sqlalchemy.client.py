import pandas
import sqlalchemy
from sqlalchemy import MetaData, Table, create_engine, func, inspect, select, text
from sqlalchemy.orm import Session, registry
from steps import PREDICT, TRAIN, URL, expect, hunch_step, step

print("SQLAlchemy", sqlalchemy.__version__, "with pandas", pandas.__version__)
engine = create_engine(f"postgresql+psycopg://{URL}", pool_pre_ping=True)
ENGINES = [engine, create_engine(f"postgresql+psycopg2://{URL}")]


@step
def lists_tables():
    for inspector in map(inspect, ENGINES):
        yield inspector.default_schema_name, "public" in inspector.get_schema_names(), inspector.has_schema("absent")
        yield sorted(inspector.get_table_names()), inspector.get_view_names(), inspector.get_materialized_view_names()
        yield inspector.get_temp_table_names(), inspector.get_temp_view_names(), inspector.get_foreign_table_names()
        yield inspector.get_sequence_names(), inspector.get_enums(), inspector.get_domains()
        yield inspector.has_table("scored"), inspector.has_table("absent"), inspector.has_sequence("absent")
        yield inspector.has_index("trips", "absent"), inspector.has_type("absent")
        yield inspector.get_table_oid("trips") > 0, "prediction" in inspector.get_view_definition("scored")


@step
def reflects_tables_and_views():
    for inspector in map(inspect, ENGINES):
        for table in "trips", "kinds", "scored":
            yield from inspector.get_columns(table, schema="public")
            yield inspector.get_pk_constraint(table), inspector.get_foreign_keys(table), inspector.get_indexes(table)
            yield inspector.get_unique_constraints(table), inspector.get_check_constraints(table)
            yield inspector.get_table_comment(table), inspector.get_table_options(table)
    everything = MetaData()
    everything.reflect(engine, views=True)
    yield sorted(everything.tables)


@step
def builds_queries():
    trips = Table("trips", MetaData(), autoload_with=engine)
    query = (select(trips.c.zone, func.sum(trips.c.fare))
             .where(trips.c.miles > 3, trips.c.zone.in_(["park", "airport"]))
             .group_by(trips.c.zone).order_by(trips.c.zone).limit(5).offset(0))
    for each in ENGINES:
        with each.connect() as db:
            yield db.execute(query).all()
            yield sum(db.execution_options(yield_per=300).scalars(select(trips.c.id)))


@step
def maps_objects():
    class Note:
        pass

    registry().map_imperatively(Note, Table("notes", MetaData(), autoload_with=engine))
    with Session(engine) as session:
        session.add_all([Note(id=id, body="new") for id in (1, 2, 3)])
        session.commit()
        with session.begin_nested():
            session.get(Note, 2).body = "changed"
            session.delete(session.get(Note, 3))
        session.commit()
        yield [(note.id, note.body) for note in session.scalars(select(Note).order_by(Note.id))]


@step
def data_frames():
    frame = pandas.DataFrame({
        "n": [1, -2], "Mixed Case": [0.5, None], "words": ["it's", None], "flag": [True, False],
        "wall": pandas.to_datetime(["2024-02-29 01:02:03", None]),
        "instant": pandas.to_datetime(["2024-06-01 12:00+02:00", None], utc=True),
    })
    for each in ENGINES:
        yield frame.to_sql("frame", each, if_exists="replace")
        yield frame.to_sql("frame", each, if_exists="append", method="multi")
        back = pandas.read_sql("frame", each)
        yield back.dtypes.to_dict(), back.to_dict("list")
        query = text("SELECT id, fare, started FROM trips WHERE id <= :most ORDER BY id")
        yield pandas.read_sql(query, each, params={"most": 2}).to_dict("list")
    yield pandas.read_sql_table("scored", engine).prediction.sum().round(3)


@hunch_step
def trains_and_predicts():
    for each in ENGINES:
        with each.begin() as db:
            db.execute(text(TRAIN.format(":penalty", ":zone")), {"penalty": 0.0, "zone": "airport"})
        query = text(PREDICT.format(":miles"))
        expect(pandas.read_sql(query, each, params={"miles": 10}).values.tolist(), [[40]])
