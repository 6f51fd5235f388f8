import io
from contextlib import redirect_stdout
from importlib.metadata import version

from IPython.core.interactiveshell import InteractiveShell
from steps import PREDICT, TRAIN, URL, expect, hunch_step, step
from traitlets.config import Config

print("JupySQL", version("jupysql"))
shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))


def magic(name, line, cell=None):
    with redirect_stdout(io.StringIO()):
        return shell.run_line_magic(name, line) if cell is None else shell.run_cell_magic(name, line, cell)


@step
def connects():
    magic("load_ext", "sql")
    magic("sql", f"postgresql://{URL} --alias server")
    yield magic("sql", "SELECT current_user AS name").dict()


@step
def lists_tables_and_columns():
    yield sorted(str(magic("sqlcmd", "tables")).splitlines())
    yield from str(magic("sqlcmd", "columns --table scored")).splitlines()


@step
def cells_take_variables():
    shell.user_ns.update(zone="airport", miles=10)
    magic("config", "SqlMagic.named_parameters = 'enabled'")
    yield magic("sql", "", "SELECT count(*) AS n FROM trips WHERE zone = :zone AND miles > {{miles}}").dict()
    magic("sql", "--save far --no-execute", "SELECT * FROM trips WHERE miles > 18")
    yield magic("sql", "--with far", "SELECT id, fare FROM far ORDER BY id LIMIT 2").DataFrame().to_dict("list")


@step
def persists_a_data_frame():
    shell.user_ns["frame"] = magic("sql", "SELECT id, zone FROM trips WHERE id < 3").DataFrame()
    magic("sql", "--persist frame")
    yield magic("sql", "SELECT * FROM frame ORDER BY id").dict()


@hunch_step
def trains_and_predicts():
    magic("sql", "", TRAIN.format("0", ":zone"))
    expect(magic("sql", "", PREDICT.format(":miles")).DataFrame().values.tolist(), [[40]])


# Left open, JupySQL would print its URL at exit.
magic("sql", "--close server")
