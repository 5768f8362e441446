"""Where the engine is kept, and what is known of it without starting it."""

import json
import shutil

import pytest

from care_districts.core.common.errors import EngineError
from care_districts.ui.engine.host import Host
from care_districts.ui.engine.installation import Installation, InstallationState
from care_districts.ui.engine.interpreter import Interpreter
from care_districts.ui.engine.locate import find_engine
from care_districts.ui.engine.systems import Computer, Target

# As version 0.1 wrote it.
RELEASED = {
    "format": 1,
    "requirements": "4a719af507c70d34ae2f03737900fe538158a93053a256eab38d354cc02cc9a5",
    "python": "env-k3j2h1g0/bin/python",
    "packages": None,
}


@pytest.fixture
def linux(tmp_path):
    return Host(Computer("linux", ("x86_64",), (2, 36)), tmp_path / "profile", tmp_path, 11, {})


@pytest.fixture
def windows(tmp_path):
    computer, local = Computer("windows", ("x86_64",), (10, 0)), tmp_path / "Local"
    prefix = made(tmp_path / "QGIS 3.40.5/apps/Python312/python.exe").parent
    return Host(computer, tmp_path / "Roaming/default", prefix, 12, {"LOCALAPPDATA": str(local)})


def made(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    return path


def install(host, python=None):
    installation = Installation(host)
    with installation.attempt() as folder:
        packages = made(folder / "packages/numpy.py").parent if python else None
        engine = Interpreter(python or made(folder / "python"), packages)
        installation.accept(engine, Target(host.computer.systems()[0].name, host.minor))
    return engine


def test_half_finished_outdated_and_damaged_installations_are_told_apart(linux):
    installation = Installation(linux)
    assert installation.inspect() == (InstallationState.ABSENT, None)
    (installation.folder / "env-cut-short").mkdir(parents=True)
    assert installation.inspect() == (InstallationState.UNFINISHED, None)
    engine = install(linux)
    assert list(installation.folder.glob("env-*")) == [engine.python.parent]
    assert find_engine(linux) == engine
    engine.python.unlink()
    assert installation.inspect() == (InstallationState.DAMAGED, None)
    marker = installation.folder / "installed.json"
    marker.write_text(json.dumps({**json.loads(marker.read_text()), "requirements": "older"}))
    assert installation.inspect() == (InstallationState.OUTDATED, None)


def test_what_a_crash_left_goes_first_and_the_working_engine_last(linux):
    engine, installation = install(linux), Installation(linux)
    left = made(installation.folder / "env-cut-short" / "large")
    with installation.attempt():
        assert (left.exists(), engine.python.exists()) == (False, True)


def test_two_installations_do_not_run_at_once(linux):
    with Installation(linux).attempt(), pytest.raises(EngineError, match="already being installed"):
        install(linux)
    assert install(linux) == find_engine(linux)


def test_the_engine_of_the_first_release_stays_in_use(linux):
    python = made(linux.profile / "engine" / RELEASED["python"])
    (linux.profile / "engine/installed.json").write_text(json.dumps(RELEASED))
    assert find_engine(linux) == Interpreter(python)


def test_on_windows_nothing_roams_and_each_profile_has_its_own(windows, tmp_path):
    made(windows.profile / "engine" / RELEASED["python"])
    sample = made(windows.profile / "samples/design.gpkg")
    engine = install(windows, windows.prefix / "python.exe")
    assert engine.packages.is_relative_to(tmp_path / "Local")
    assert list(windows.profile.iterdir()) == [sample.parent]
    other = windows._replace(profile=tmp_path / "Roaming/other")
    assert Installation(other).inspect() == (InstallationState.ABSENT, None)


def test_after_an_upgrade_of_qgis_its_new_python_takes_over_if_it_fits(windows, tmp_path):
    packages = install(windows, windows.prefix / "python.exe").packages
    shutil.rmtree(tmp_path / "QGIS 3.40.5")
    alike = made(tmp_path / "QGIS 3.40.6/apps/Python312/python.exe")
    assert find_engine(windows._replace(prefix=alike.parent)) == (alike, packages)
    newer = made(tmp_path / "QGIS 4.2.0/apps/Python313/python.exe")
    upgraded = windows._replace(prefix=newer.parent, minor=13)
    assert Installation(upgraded).inspect() == (InstallationState.DAMAGED, None)
