import subprocess
import sys
import time
from contextlib import nullcontext
from pathlib import Path

import pytest
from qgis.core import QgsProcessingException, QgsProcessingFeedback

from care_districts.ui.processing.algorithm import EngineAlgorithm
from care_districts.ui.qgis_host import start_engine
from support import ROOT
from support.layers import column, grid, qgis_process, run, saved

pytestmark = pytest.mark.usefixtures("own_engines")
LONG = {"CARE_FIELD": "load", "SOLVER": 1, "TIME_LIMIT": 120}


class Interrupting(QgsProcessingFeedback):
    """Acts when the search reports its first plan."""

    def __init__(self, act):
        super().__init__()
        self.act = act

    def setProgressText(self, text):  # noqa: N802 - QGIS names it
        self.act(self)


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.gpkg"
    path.write_text("old")
    yield str(path)
    assert path.read_text() == "old"


def test_a_killed_engine_is_a_clear_error(old, monkeypatch):
    with start_engine() as engine:
        monkeypatch.setattr(EngineAlgorithm, "engine", lambda self: nullcontext(engine))
        feedback = Interrupting(lambda feedback: engine._process.kill())
        with pytest.raises(QgsProcessingException, match="engine stopped"):
            run("design", feedback, INPUT=grid(8, 8), OUTPUT=old, **LONG)


def test_cancel_ends_an_engine_that_is_not_sys_executable(old, tmp_path, monkeypatch):
    stub, calls = tmp_path / "qgis", tmp_path / "calls"
    stub.write_text(f"#!/bin/sh\ntouch '{calls}'\n")
    stub.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(stub))
    engine = start_engine()
    monkeypatch.setattr(EngineAlgorithm, "engine", lambda self: engine)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("design", Interrupting(Interrupting.cancel), INPUT=grid(8, 8), OUTPUT=old, **LONG)
    assert engine._process.poll() is not None
    assert not calls.exists()


def test_no_engine_outlives_the_process_that_started_it():
    import care_districts

    code = (
        "import os, sys; sys.path.insert(0, sys.argv[1])\n"
        "from care_districts.ui.qgis_host import start_engine\n"
        "print(start_engine()._process.pid, flush=True); os._exit(1)"
    )
    command = [sys.executable, "-c", code, str(Path(care_districts.__file__).parents[1])]
    pid = int(subprocess.run(command, capture_output=True, check=False, cwd=ROOT / "docs").stdout)

    def running():
        try:
            return "zombie" not in Path(f"/proc/{pid}/status").read_text()
        except OSError:
            return False

    deadline = time.monotonic() + 60
    while running() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not running()


def test_qgis_process_designs_districts(tmp_path):
    units = saved(grid(8, load=[1, 1, 1, 1, 1, 1, 2, 4]), tmp_path / "unités de soins.gpkg")
    output = tmp_path / "dossier créé" / "districts.gpkg"
    done = qgis_process(
        "design", INPUT=units, CARE_FIELD="load", DISTRICTS=2, TRAVEL=0, OUTPUT=output
    )
    assert done.returncode == 0, done.stderr
    assert done.results["RANGE"] == 0
    assert column(output, "total_min") == [6, 6]


def test_qgis_process_starts_the_engine_before_it_comes_to_the_algorithm(tmp_path, monkeypatch):
    python, calls = tmp_path / "python", tmp_path / "calls"
    python.write_text(f"#!/bin/sh\necho started >> '{calls}'\n")
    python.chmod(0o755)
    monkeypatch.setenv("CARE_DISTRICTS_PYTHON", str(python))
    assert "INPUT" in qgis_process("design").stderr
    assert calls.read_text() == "started\n"
