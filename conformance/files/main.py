"""Runs `run(peers)` of each module in formats/, or of those named. They share one server and one Spark session."""
import importlib
import os
import sys
import traceback
from functools import cached_property
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "peers"))

from common import DATA, ROOT, Hunch, check, finish, spark_session

SUITES = Path(os.environ.get("HUNCH_SUITES", ROOT.parent / "shared" / "suites"))


def _if_present(path: Path) -> Path | None:
    if path.exists():
        return path
    print(f"SKIPPED: there is no {path}")
    return None


class Peers:
    def __init__(self):
        self.hunch = Hunch(readable=[SUITES])

    @cached_property
    def spark(self):
        """Started on first use. Its time zone is UTC; put back any setting that you change."""
        session = spark_session()
        session.conf.set("spark.sql.session.timeZone", "UTC")
        return session

    def folder(self, name: str) -> Path:
        """A new folder that Hunch may read and write."""
        path = self.hunch.scratch / name
        path.mkdir()
        return path

    def suite(self, name: str) -> Path | None:
        return _if_present(SUITES / name)

    def data(self, name: str) -> Path | None:
        return _if_present(DATA / name)


def main() -> None:
    known = sorted(path.stem for path in (HERE / "formats").glob("*.py"))
    names = sys.argv[1:] or known
    if unknown := set(names) - set(known):
        sys.exit(f"There are no checks for {', '.join(sorted(unknown))}. The formats are {', '.join(known)}.")
    peers = Peers()
    for name in names:
        print(f"\n{name}", flush=True)
        try:
            importlib.import_module(f"formats.{name}").run(peers)
        except Exception:
            check(f"{name} runs to its end", False, traceback.format_exc())
    finish()


main()
