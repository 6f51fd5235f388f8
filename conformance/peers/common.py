"""What the comparisons with other libraries share: a Hunch server on loopback, the public data, and a tally."""
import atexit
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psycopg2

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("HUNCH_PEER_DATA", ROOT.parent / "shared" / "data"))


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Hunch:
    """One connection to a server of its own. Relative paths in SQL start at DATA, and `scratch` may be read too."""

    def __init__(self, readable: list[Path] = ()):
        self._folder = tempfile.TemporaryDirectory()
        self.scratch = Path(self._folder.name)
        port = _free_port()
        ports = ["--port", str(port), "--http-port", str(_free_port())]
        allowed = [folder for folder in (DATA, self.scratch, *readable) if folder.exists()]
        folders = [*(f"--files={folder}" for folder in allowed), "--data-dir", str(self.scratch / "db")]
        command = ["node", str(ROOT / "dist/server/cli/main.js"), "serve", *ports, *folders]
        server = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        atexit.register(server.kill)
        for _ in range(300):
            try:
                self._connection = psycopg2.connect(host="127.0.0.1", port=port, user="hunch", dbname="hunch")
                self._connection.autocommit = True
                return
            except psycopg2.OperationalError:
                time.sleep(0.1)
        sys.exit("The server did not start. Has the project been built?")

    def rows(self, text: str) -> list[tuple]:
        """The rows of the last statement, with each value as the driver gives it."""
        with self._connection.cursor() as cursor:
            cursor.execute(text)
            return cursor.fetchall() if cursor.description else []

    def sql(self, text: str) -> pd.DataFrame:
        """The rows of the last statement. Maps and structs come as dicts, and arrays as lists."""
        with self._connection.cursor() as cursor:
            cursor.execute(text)
            if cursor.description is None:
                return pd.DataFrame()
            return pd.DataFrame(cursor.fetchall(), columns=[column.name for column in cursor.description])


def spark_session():
    from pyspark.sql import SparkSession

    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    settings = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false", "spark.sql.shuffle.partitions": "1",
                "spark.driver.host": "127.0.0.1", "spark.log.level": "ERROR"}
    return SparkSession.builder.master("local[1]").config(map=settings).getOrCreate()


_outcomes: list[bool] = []


def check(name: str, holds: bool, figures: str = "") -> None:
    _outcomes.append(bool(holds))
    print(f"{'ok    ' if holds else 'FAILED'} {name}{': ' if figures else ''}{figures}", flush=True)


def check_close(name: str, ours, theirs, tolerance: float) -> None:
    """Numbers, or arrays of one shape, that differ nowhere by more than `tolerance`."""
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    if ours.shape != theirs.shape or ours.size == 0:
        return check(name, False, f"shapes {ours.shape} and {theirs.shape}")
    agree = (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
    gap = np.abs(np.subtract(ours, theirs, out=np.zeros(ours.shape), where=~agree)).max()
    check(name, gap <= tolerance, f"largest difference {gap:.2g}, allowed {tolerance:g}")


def finish() -> None:
    print(f"{_outcomes.count(True)} passed, {_outcomes.count(False)} failed")
    sys.exit(0 if _outcomes and all(_outcomes) else 1)
