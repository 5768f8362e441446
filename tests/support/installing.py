"""Installing and using the engine as the plugin does, but with no QGIS. Python 3.9 will do.

As a script, it makes a first plan: `installing.py PROFILE ARCHIVE TERRITORY [OFFLINE]`. ARCHIVE
stands for the private Python. It prints the engine's Python and the plan, as JSON.
"""

import hashlib
import json
import os
import shutil
import sqlite3
import sys
import time
from contextlib import closing
from pathlib import Path

from care_districts.ui.engine.host import Host, Network
from care_districts.ui.engine.install import Installer, InstallRequest
from care_districts.ui.engine.locate import find_engine
from care_districts.ui.engine.pins import PythonArchive, shipped_pins
from care_districts.ui.engine.process import Engine
from care_districts.ui.engine.systems import this_computer


class Recorder:
    """Feedback that keeps what it is told, and cancels at the step whose title has `cancel_at`."""

    def __init__(self, cancel_at=None):
        self.cancel_at = cancel_at
        self.progress, self.titles, self.log = [], [], []
        self.setProgress, self.setProgressText = self.progress.append, self.titles.append
        self.pushInfo = self.pushWarning = self.log.append

    def isCanceled(self):
        return bool(self.cancel_at) and self.cancel_at in self.titles[-1]


def this_host(profile):
    """As if QGIS embedded the Python that runs this."""
    variables = {k: v for k, v in os.environ.items() if k != "CARE_DISTRICTS_PYTHON"}
    host = Host(this_computer(), profile, Path(sys.base_prefix), sys.version_info[1], variables)
    return host._replace(plugin=profile)  # so that the checkout's own engine is not found


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def with_python(pins, archive):
    """The pins, with a local archive as every system's private Python."""
    local = PythonArchive(f"https://python.invalid/{archive.name}", sha256(archive))
    return pins._replace(pythons=dict.fromkeys(pins.pythons, local))


def serving(folder):
    """A network whose addresses are the files of a folder."""

    def fetch(url, path, watch):
        shutil.copyfile(folder / url.rpartition("/")[2], path)
        watch(path.stat().st_size, 0)

    return Network(fetch)


def design_message(geopackage, **values):
    """The request to design Liège's communes, as the plugin would send it."""
    with closing(sqlite3.connect(geopackage)) as database:
        column, crs = database.execute(
            "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = 'communes'"
        ).fetchone()
        rows = database.execute(f"SELECT fid, name_fr, care_min, {column} FROM communes").fetchall()
    ids, names, care, blobs = zip(*rows)  # noqa: B905 - Python 3.9
    header_bytes = [8 + (0, 32, 48, 48, 64)[blob[3] >> 1 & 7] for blob in blobs]
    layer = {
        "name": "communes",
        "fields": ["name", "care"],
        "ids": ids,
        "columns": {"name": names, "care": care},
        "shapes": [blob[header_bytes[k] :].hex() for k, blob in enumerate(blobs)],
        "crs": f"EPSG:{crs}",
    }
    values = {"CARE_FIELD": "care", "NAME_FIELD": "name", "DISTRICTS": 6, "SEED": 7, **values}
    values["OUTPUT_UNITS"] = True
    return {"kind": "run", "algorithm": "design", "values": values, "layers": {"INPUT": layer}}


def first(engine, *kinds, seconds=600):
    """The engine's next message of one of these kinds."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        message = engine.receive(1)
        assert not message or message["kind"] != "error", message
        if message and message["kind"] in kinds:
            return message
    raise TimeoutError(f"The engine gave no {' or '.join(kinds)} in {seconds} s.")


def plan_of(result):
    columns = result["result"]["layers"]["OUTPUT_UNITS"]["columns"]
    return next(column["values"] for column in columns if column["name"] == "district")


def design_liege(interpreter, geopackage):
    with Engine(interpreter) as engine:
        engine.send(design_message(geopackage))
        return plan_of(first(engine, "result"))


def first_plan(profile, archive, territory, offline=None):
    host, feedback = this_host(profile), Recorder()
    pins = with_python(shipped_pins(), archive)
    Installer(host, serving(archive.parent), feedback, pins).ensure(InstallRequest(offline))
    engine = find_engine(host)
    return {
        "minor": host.minor,
        "python": str(engine.python.resolve()),
        "log": feedback.log,
        "plan": design_liege(engine, territory),
    }


if __name__ == "__main__":
    print(json.dumps(first_plan(*map(Path, sys.argv[1:]))))
