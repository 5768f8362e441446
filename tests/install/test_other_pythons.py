"""First plans where QGIS's Python is of little help. These download: see `make test-install`."""

import json
import os
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import package
import pytest

from care_districts.ui.engine.interpreter import Interpreter
from support import ROOT, real_data
from support.installing import design_liege
from support.python_39 import python_39
from support.pythons import bare_python, python_archive

RELEASE = "f30ec4a"


@pytest.fixture
def plugins(tmp_path, monkeypatch):
    """In a new profile, which `qgis_process` uses."""
    folder = tmp_path / "profiles/default/python/plugins"
    folder.mkdir(parents=True)
    (folder.parents[1] / "QGIS").mkdir()
    (folder.parents[1] / "QGIS/QGIS3.ini").write_text("[PythonPlugins]\ncare_districts=true\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OWN_PROFILE", "1")
    monkeypatch.setenv("QGIS_CUSTOM_CONFIG_PATH", str(tmp_path))
    monkeypatch.delenv("CARE_DISTRICTS_PYTHON", raising=False)
    return folder


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def qgis_process(algorithm, *words):
    return run(ROOT / "scripts/qgis_process", "run", f"caredistricts:{algorithm}", "--", *words)


def liege_runs():
    units = f"INPUT={real_data('liege.gpkg')}|layername=communes"
    qgis_process("design", units, "CARE_FIELD=care_min", "OUTPUT=districts.gpkg")
    districts = gpd.read_file("districts.gpkg", layer=0)
    return (list(districts["pieces"]), districts["units"].sum()) == ([1] * 4, 84)


def test_with_only_python_39_a_private_python_is_installed(plugins, tmp_path):
    package.copy_into(plugins)
    (path := tmp_path / "bin").mkdir()
    (path / "python3").symlink_to(python_39())
    liege = real_data("liege.gpkg")
    words = [ROOT / "tests/support/installing.py", "profile", python_archive(tmp_path), liege]
    variables = os.environ | {"PATH": str(path), "PYTHONPATH": str(plugins)}
    told = json.loads(run(path / "python3", *(tmp_path / word for word in words), env=variables))
    assert told["minor"] == 9
    assert Path(told["python"]).is_relative_to(tmp_path / "profile")
    assert told["plan"] == design_liege(Interpreter(Path(sys.executable)), liege)


def test_a_python_with_neither_venv_nor_pip_gets_an_engine(plugins, tmp_path):
    package.copy_into(plugins)
    python = bare_python(tmp_path / "bare", without=("venv", "ensurepip"))
    assert "python3-pip-whl" in qgis_process("install", f"PYTHON={python}")
    assert liege_runs()


def test_the_engine_that_the_first_release_installed_keeps_working(plugins, tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a clone")
    run(
        "git",
        "-C",
        ROOT,
        "archive",
        "--prefix=care_districts/",
        "-o",
        tmp_path / "old.tar",
        RELEASE,
    )
    run("tar", "-xf", "old.tar", "-C", plugins)
    qgis_process("install")
    marker = plugins.parents[1] / "care_districts/engine/installed.json"
    as_installed = marker.read_text()
    package.copy_into(plugins)
    assert liege_runs()
    assert "has every package" in qgis_process("install")
    assert marker.read_text() == as_installed
