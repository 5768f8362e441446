"""What can be tried without a download. `make test-install` does the rest."""

import json
import shutil
import sys
from pathlib import Path

import processing
import pytest
from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsSettings

from care_districts.core.errors import EngineError
from care_districts.ui.engine import locate
from care_districts.ui.engine.install import pip_failure
from care_districts.ui.engine.installation import Installation, State
from care_districts.ui.engine.interpreter import Interpreter
from care_districts.ui.engine.process import Engine
from care_districts.ui.engine.pythons import base_python
from support import ROOT


@pytest.fixture
def installation(monkeypatch):
    monkeypatch.delenv(locate.VARIABLE, raising=False)
    yield Installation()
    shutil.rmtree(Installation().folder, ignore_errors=True)
    QgsSettings().remove(locate.SETTING)


def finished_attempt(installation):
    with installation.attempt() as folder:
        (folder / "python").touch()
        installation.accept(Interpreter(folder / "python"))
    return folder


def install(feedback=None, **values):
    return processing.run(
        "caredistricts:install", values, feedback=feedback or QgsProcessingFeedback()
    )


def test_half_finished_outdated_and_damaged_installations_are_told_apart(installation):
    assert installation.inspect() == (State.ABSENT, None)
    (installation.folder / "env-cut-short").mkdir(parents=True)
    assert installation.inspect() == (State.UNFINISHED, None)
    folder = finished_attempt(installation)
    assert list(installation.folder.glob("env-*")) == [folder]
    assert locate.find_engine() == Interpreter(folder / "python")
    (folder / "python").unlink()
    assert installation.inspect() == (State.DAMAGED, None)
    marker = installation.folder / "installed.json"
    marker.write_text(json.dumps({**json.loads(marker.read_text()), "requirements": "older"}))
    assert installation.inspect() == (State.OUTDATED, None)


def test_two_installations_do_not_run_at_once(installation):
    with installation.attempt(), pytest.raises(EngineError, match="already being installed"):
        finished_attempt(Installation())


def test_missing_wheels_are_named_and_the_old_engine_stays(installation, tmp_path):
    old = finished_attempt(installation)
    with pytest.raises(QgsProcessingException, match="holds no wheels"):
        install(WHEELS=str(tmp_path))
    (tmp_path / "unrelated-1.0-py3-none-any.whl").touch()
    with pytest.raises(
        QgsProcessingException, match=r"(?s)lacks a wheel.*No matching distribution"
    ):
        install(WHEELS=str(tmp_path), AFRESH=True)
    assert list(installation.folder.glob("env-*")) == [old]
    assert installation.inspect()[0] == State.READY


def test_cancel_leaves_nothing(installation):
    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(feedback.cancel)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        install(feedback, AFRESH=True)
    assert installation.inspect()[0] == State.ABSENT


def test_a_python_that_has_the_packages_is_used_as_it_is(installation):
    python = str(ROOT / ".venv" / "bin" / "python")
    assert install(PYTHON=python)["ENGINE"] == python
    assert QgsSettings().value(locate.SETTING) == python
    assert installation.inspect()[0] == State.ABSENT


def test_a_folder_of_packages_takes_the_place_of_the_pythons_own(tmp_path):
    (tmp_path / "numpy.py").write_text("raise ImportError('the one in the folder')")
    (tmp_path / "geopandas.py").write_text("import numpy")
    (tmp_path / "pandas.py").write_text("import numpy")
    with (
        Engine(Interpreter(base_python(), tmp_path)) as engine,
        pytest.raises(locate.EngineMissingError, match="the one in the folder"),
    ):
        engine.receive(60)


def test_qgis_itself_is_never_started_as_a_python(installation, tmp_path, monkeypatch):
    stub = tmp_path / "qgis-bin"
    stub.write_text(f"#!/bin/sh\ntouch {tmp_path}/called\n")
    stub.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(stub))
    assert base_python().is_relative_to(sys.base_prefix)
    with pytest.raises(QgsProcessingException, match="is not a 64-bit Python"):
        install(PYTHON=str(stub))
    assert not (tmp_path / "called").exists()


@pytest.mark.parametrize(
    ("line", "wheels", "words"),
    [
        ("WARNING: Retrying after connection broken by 'NewConnectionError(", None, "proxy"),
        ("ERROR: [Errno 28] No space left on device", Path("wheels"), "disk is full"),
        ("ERROR: No matching distribution found for numba", None, "3.11 to 3.13"),
    ],
)
def test_pips_failures_get_a_cause(line, wheels, words):
    assert words in pip_failure(["Collecting numba", line], wheels)
    assert line in pip_failure(["Collecting numba", line], wheels)
