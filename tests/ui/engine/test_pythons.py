"""The choice of a Python, on copies of the folders that Windows and macOS have.

Each Python in them is a script that answers as that one would. tests/windows has real ones.
"""

import json
import os
import sys
from pathlib import Path

import pytest

from care_districts.core.common.errors import EngineError
from care_districts.ui.engine import pythons
from care_districts.ui.engine.host import Host
from care_districts.ui.engine.steps import InstallStep
from care_districts.ui.engine.systems import Computer
from support.installing import Recorder

WINDOWS = Computer("windows", ("x86_64",), (10, 0))
MAC = Computer("macos", ("aarch64", "x86_64"), (15, 0))
LINUX = Computer("linux", ("x86_64",), (2, 39))
QGIS = "Program Files/QGIS 3.40.6"
BUNDLE = "Applications/QGIS-LTR.app/Contents"


class Disk:
    def __init__(self, root):
        self.root, self.feedback = root, Recorder()

    def program(self, path, script):
        path = self.root / path
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return path

    def python(self, path, minor, machine="x86_64", **facts):
        facts = {"takes_wheels": True, "lacks": [], "has_pip": True, "pip_wheel": None} | facts
        answer = json.dumps({"minor": minor, "machine": machine, **facts})
        return self.program(path, f"echo 'A greeting from sitecustomize'; echo '{answer}'")

    def trap(self, path):
        """A program that must never be started."""
        return self.program(path, f"touch '{self.root}/started'")

    def choice(self, computer, prefix, minor, path=(), seconds=60):
        variables = {"PATH": os.pathsep.join(str(self.root / folder) for folder in path)}
        host = Host(computer, self.root, self.root / prefix, minor, variables, root=self.root)
        step = InstallStep(self.feedback, "", (0, 1), seconds, "It hangs.")
        found = pythons.first_suitable(host, computer.targets(), step)
        assert not (self.root / "started").exists()
        return found and (found.path, found.target(computer))


@pytest.fixture
def disk(tmp_path, monkeypatch):
    disk = Disk(tmp_path)
    monkeypatch.setattr(sys, "executable", str(disk.trap(f"{QGIS}/bin/qgis-ltr-bin.exe")))
    return disk


def test_windows_uses_the_python_of_qgis_and_not_the_copy_in_bin(disk):
    own = disk.python(f"{QGIS}/apps/Python312/python.exe", 12)
    disk.trap(f"{QGIS}/bin/python.exe")
    disk.python("Python313/python.exe", 13)
    path = ["Python313", f"{QGIS}/bin"]
    assert disk.choice(WINDOWS, f"{QGIS}/apps/Python312", 12, path) == (own, ("windows", 12))


def test_an_older_qgis_on_windows_takes_the_first_other_that_has_wheels(disk):
    disk.python(f"{QGIS}/apps/Python39/python.exe", 9)
    disk.program(f"{QGIS}/bin/python.exe", "echo \"No module named 'encodings'\"; exit 1")
    disk.trap("Users/Zoé/AppData/Local/Microsoft/WindowsApps/python.exe")
    disk.python("Python315/python.exe", 15)
    disk.python("Python312-32/python.exe", 12, "32-bit")
    disk.python("Python312-arm64/python.exe", 12, "aarch64")
    path = [f"{QGIS}/bin", "Users/Zoé/AppData/Local/Microsoft/WindowsApps", "Python315"]
    path += ["Python312-32", "Python312-arm64", "Python311"]
    assert disk.choice(WINDOWS, f"{QGIS}/apps/Python39", 9, path) is None
    assert "Python 3.15 (x86_64)" in "\n".join(disk.feedback.log)
    right = disk.python("Python311/python.exe", 11)
    assert disk.choice(WINDOWS, f"{QGIS}/apps/Python39", 9, path) == (right, ("windows", 11))


@pytest.mark.parametrize("prefix", [f"{BUNDLE}/MacOS", f"{BUNDLE}/Frameworks"])
@pytest.mark.parametrize(
    ("installed", "machine", "system"),
    [
        ("opt/homebrew/bin/python3.13", "aarch64", "macos-arm"),
        ("usr/local/bin/python3", "x86_64", "macos-intel"),
        ("Library/Frameworks/Python.framework/Versions/3.13/bin/python3", "aarch64", "macos-arm"),
    ],
)
def test_macos_passes_over_the_bundle_and_apples_stub(disk, prefix, installed, machine, system):
    for path in (f"{prefix}/bin/python3.12", f"{BUNDLE}/MacOS/bin/python3", "usr/bin/python3"):
        disk.trap(path)
    (disk.root / "bin").mkdir()
    (disk.root / "bin/python3").symlink_to(disk.trap(f"{BUNDLE}/MacOS/python"))
    from_finder = [f"{BUNDLE}/MacOS/bin", "usr/bin", "bin"]
    assert disk.choice(MAC, prefix, 12, from_finder) is None
    right = disk.python(installed, 13, machine)
    assert disk.choice(MAC, prefix, 12, from_finder) == (right, (system, 13))


def test_apple_silicon_takes_an_intel_python_only_before_macos_14(disk):
    native = disk.python("opt/homebrew/bin/python3.11", 11, "aarch64")
    intel = disk.python("usr/local/bin/python3.13", 13)
    assert disk.choice(MAC, f"{BUNDLE}/MacOS", 9) == (native, ("macos-arm", 11))
    older = MAC._replace(version=(13, 0))
    assert disk.choice(older, f"{BUNDLE}/MacOS", 9) == (intel, ("macos-intel", 13))


def test_a_python_that_hangs_or_is_incomplete_is_passed_over_with_its_reason(disk):
    disk.program("usr/bin/python3.13", "exec sleep 600")
    disk.python("usr/bin/python3.12", 12, lacks=["sqlite3"])
    disk.python("usr/bin/python3.11", 11, takes_wheels=False)
    right = disk.python("usr/bin/python3.14", 14)
    assert disk.choice(LINUX, "usr", 10, ["usr/bin"], seconds=3) == (right, ("linux", 14))
    hangs, incomplete, _ = disk.feedback.log
    assert hangs.endswith("python3.13: It hangs.")
    assert incomplete.endswith("built without sqlite3.")


@pytest.mark.parametrize(
    ("path", "words"),
    [(f"{QGIS}/bin/qgis-bin.exe", "is not a Python"), (f"{BUNDLE}/MacOS/python", "application")],
)
def test_what_is_chosen_by_mistake_is_not_started(disk, path, words):
    with pytest.raises(EngineError, match=words):
        pythons.probe(disk.trap(path), InstallStep(disk.feedback, "", (0, 1), 60, ""))
    assert not (disk.root / "started").exists()


def test_a_real_python_tells_what_it_is():
    found = pythons.probe(
        Path(sys.prefix, "bin/python"), InstallStep(Recorder(), "", (0, 1), 60, "")
    )
    assert found[1:6] == (sys.version_info[1], os.uname().machine, True, [], True)
