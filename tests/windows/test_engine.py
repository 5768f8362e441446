"""From a clean Windows to a plan. `scripts/windows_tests.py` sets the scene, and runs these."""

import json
import os
import shutil
import subprocess
import sys
import winreg
import zipfile
from pathlib import Path

import pytest

from care_districts.core.common.about import ROOT as PLUGIN
from care_districts.core.common.errors import EngineError
from care_districts.ui.engine import pythons
from care_districts.ui.engine.host import Network
from care_districts.ui.engine.install import Installer, InstallRequest
from care_districts.ui.engine.installation import Installation, InstallationState
from care_districts.ui.engine.locate import find_engine
from care_districts.ui.engine.process import Engine
from care_districts.ui.engine.steps import CancelledError, InstallStep
from support import DATA, ROOT
from support.installing import Recorder, design_liege, design_message, first, plan_of, this_host
from support.servers import web_server

LIEGE, OFFLINE, PRIVATE = DATA / "liege.gpkg", Path("C:/engine.zip"), Path("C:/cpython.tar.gz")
OLD_QGIS = Path("C:/Program Files/QGIS 3.28.15/apps/Python39")
LINUX_PLAN = json.loads(Path("C:/linux-plan.json").read_text())
HOST = this_host(PLUGIN.parents[2] / "care_districts")


def install(feedback, **request):
    return Installer(HOST, Network(fetch=None), feedback).ensure(InstallRequest(OFFLINE, **request))


@pytest.fixture(scope="module")
def engine():
    assert Installation(HOST).inspect() == (InstallationState.ABSENT, None)
    feedback = Recorder()
    installed = install(feedback).engine
    assert feedback.progress == sorted(feedback.progress)
    return installed


def test_the_engine_is_on_the_python_of_qgis_and_does_not_roam(engine):
    assert engine == find_engine(HOST)
    assert engine.python == Path(sys.base_prefix, "python.exe")
    assert engine.packages.is_relative_to(os.environ["LOCALAPPDATA"])
    assert not HOST.profile.exists()


def test_no_path_nears_the_limit_of_windows(engine):
    longest = max(len(str(path)) for path in engine.packages.rglob("*"))
    assert longest - len(os.environ["LOCALAPPDATA"]) < 260 - len(
        rf"C:\Users\{'x' * 30}\AppData\Local"
    )


def test_liege_gets_the_plan_that_it_gets_on_linux(engine):
    assert sorted(set(LINUX_PLAN)) == [1, 2, 3, 4, 5, 6]
    assert design_liege(engine, LIEGE) == LINUX_PLAN


def test_the_engine_uses_its_own_cpp_runtime_and_not_that_of_qgis(engine):
    code = (
        "import _winapi, ctypes; from ortools.sat.python import cp_model; "
        "print(_winapi.GetModuleFileName(ctypes.WinDLL('msvcp140.dll')._handle))"
    )
    command = engine.command("timeit", "-n1", "-r1", code)
    loaded = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert Path(loaded.splitlines()[0]) == engine.packages / "Scripts" / "msvcp140.dll"


def test_a_run_can_be_stopped_with_its_best_plan_and_can_be_cancelled(engine):
    endless = design_message(LIEGE, SOLVER=1, TIME_LIMIT=3000)
    with Engine(engine) as running:
        running.send(endless)
        first(running, "best")
        running.send({"kind": "stop"})
        assert len(plan_of(first(running, "result"))) == 84
        running.send(endless)
        first(running, "best")
    assert not running.alive


@pytest.mark.parametrize("step", ["Unpacking", "Tuning"])
def test_a_cancelled_installation_leaves_the_engine_and_nothing_else(engine, step):
    with pytest.raises(CancelledError):
        install(Recorder(cancel_at=step), afresh=True)
    assert list(Installation(HOST).folder.glob("env-*")) == [engine.packages.parent]


def test_the_pip_of_qgis_downloads_every_wheel(engine, monkeypatch):
    with zipfile.ZipFile(OFFLINE) as archive:
        wheels = {name: archive.read(name) for name in archive.namelist()}
    shutil.copytree(engine.packages / "pip", Path(sys.base_prefix, "Lib/site-packages/pip"))
    feedback = Recorder(cancel_at="Unpacking")  # from there on, it is as with the offline file
    with web_server(wheels) as index:
        monkeypatch.setenv("PIP_INDEX_URL", f"{index.url}/simple")
        with pytest.raises(CancelledError):
            Installer(HOST, Network(fetch=None), feedback).ensure(InstallRequest(afresh=True))
    assert {f"/{name}" for name in wheels} <= set(index.asked)
    assert len({percent for percent in feedback.progress if 10 < percent < 45}) > 1


def test_two_installations_do_not_run_at_once(engine):
    with pytest.raises(EngineError, match="already being installed"), Installation(HOST).attempt():
        install(Recorder(), afresh=True)


def test_the_engine_outlives_an_upgrade_of_qgis(engine):
    marker = Installation(HOST).folder / "installed.json"
    before = marker.read_text()
    marker.write_text(before.replace("3.40.6", "3.40.5"))  # a folder that is gone
    try:
        assert marker.read_text() != before
        assert find_engine(HOST) == engine
    finally:
        marker.write_text(before)


def test_an_older_qgis_finds_a_python_in_the_registry(tmp_path):
    old = HOST._replace(prefix=OLD_QGIS, minor=9)
    assert (
        pythons.first_suitable(
            old, HOST.computer.targets(), InstallStep(Recorder(), "", (0, 1), 60, "")
        )
        is None
    )
    shutil.unpack_archive(PRIVATE, tmp_path, filter="data")
    user, key = winreg.HKEY_CURRENT_USER, r"Software\Python\PythonCore\3.12\InstallPath"
    winreg.SetValue(user, key, winreg.REG_SZ, str(tmp_path / "python"))
    try:
        found = pythons.first_suitable(
            old, HOST.computer.targets(), InstallStep(Recorder(), "", (0, 1), 60, "")
        )
    finally:
        winreg.DeleteKey(user, key)
    assert found.path == tmp_path / "python" / "python.exe"


def test_with_only_python_39_the_offline_file_brings_its_own(tmp_path):
    offline = shutil.copy(OFFLINE, tmp_path)
    with zipfile.ZipFile(offline, "a") as archive:
        archive.write(PRIVATE, PRIVATE.name)
    script = ROOT / "tests" / "support" / "installing.py"
    command = [OLD_QGIS / "python.exe", script, tmp_path, PRIVATE, LIEGE, offline]
    variables = os.environ | {
        "LOCALAPPDATA": str(tmp_path / "Łó"),
        "PYTHONPATH": str(PLUGIN.parent),
    }
    done = subprocess.run(command, env=variables, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    told = json.loads(done.stdout)
    assert (told["minor"], told["plan"]) == (9, LINUX_PLAN)
    assert Path(told["python"]).is_relative_to(tmp_path / "Łó")
