"""The Pythons on this computer that an engine could be built on."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ...core.common.errors import EngineError
from ...core.common.i18n import short_list, tr
from .host import Host
from .interpreter import Interpreter
from .steps import InstallStep, OverdueError
from .systems import MINORS, Computer, Target

# An application that is started from the Finder has none of these on its path.
_MAC_FOLDERS = (
    *(f"Library/Frameworks/Python.framework/Versions/3.{minor}/bin" for minor in MINORS),
    *("opt/homebrew/bin", "usr/local/bin", "opt/local/bin"),
)


class UnfitPythonError(EngineError):
    """A Python that seemed suitable has failed, and another might not."""


class Python(NamedTuple):
    """A Python that has answered the probe."""

    path: Path
    minor: int
    machine: str
    takes_wheels: bool
    lacks: list[str]
    has_pip: bool
    pip_wheel: str | None

    def target(self, computer: Computer) -> Target:
        """The set of wheels that it needs. Raises `EngineError` if there is none."""
        systems = [system for system in computer.systems() if system.machine == self.machine]
        if not (systems and self.takes_wheels and self.minor in MINORS):
            raise EngineError(
                tr(
                    "{path} is Python 3.{minor} ({machine}). The engine's packages are made for "
                    "the standard 64-bit Python 3.{oldest} to 3.{newest}.",
                    path=self.path,
                    minor=self.minor,
                    machine=self.machine,
                    oldest=min(MINORS),
                    newest=max(MINORS),
                )
            )
        if self.lacks:
            raise EngineError(
                tr(
                    "{path} was built without {modules}.",
                    path=self.path,
                    modules=short_list(self.lacks),
                )
            )
        return Target(systems[0].name, self.minor)


def probe(path: Path, step: InstallStep) -> Python:
    """Ask a Python what it is. QGIS's own program, chosen by mistake, is not started."""
    if not path.name.lower().startswith(("python", "pypy")) or not path.is_file():
        raise EngineError(tr("{path} is not a Python.", path=path))
    if _in_mac_application(path):
        raise EngineError(
            tr("{path} belongs to an application, and may load no other packages.", path=path)
        )
    step.renew()
    try:
        output = step.run(Interpreter(path).command("care_districts.ui.engine.probe"), quiet=True)
    except OverdueError as error:
        raise EngineError(f"{path}: {error}") from None
    for line in output.lines:
        with suppress(ValueError, TypeError):
            return Python(path, **json.loads(line))
    raise EngineError(
        tr("{path} does not start as Python 3.9 or later: {why}", path=path, why=output.last_words)
    )


def first_suitable(host: Host, targets: list[Target], step: InstallStep) -> Python | None:
    """A Python that takes one of these sets of wheels. The log says why others do not.

    It is the first for the first target's system, and one for Rosetta only if there is no other.
    """
    second_best = None
    for path in candidates(host):
        try:
            python = probe(path, step)
            target = python.target(host.computer)
        except EngineError as error:
            step.log(str(error))
            continue
        if target not in targets:
            step.log(tr("{path} needs the wheels for {target}.", path=path, target=target))
        elif target.system == targets[0].system:
            return python
        else:
            second_best = second_best or python
    return second_best


def candidates(host: Host) -> list[Path]:
    """The Pythons to try: QGIS's own, then those installed.

    Never `sys.executable`, which is QGIS.
    """
    folders = [Path(name) for name in host.variables.get("PATH", "").split(os.pathsep) if name]
    if host.computer.family == "windows":
        paths = [own_python(host), *_registered(), *(f / "python.exe" for f in folders)]
        # What is there opens the Microsoft Store, or is a Python that hides the files it writes.
        paths = [path for path in paths if "windowsapps" not in str(path).lower()]
    else:
        if host.computer.family == "macos":
            folders += [host.root / folder for folder in _MAC_FOLDERS]
            # Its python3 opens Apple's offer of developer tools.
            folders = [folder for folder in folders if folder != host.root / "usr" / "bin"]
        names = [*(f"python3.{minor}" for minor in MINORS), "python3"]
        paths = [own_python(host), *(folder / name for name in names for folder in folders)]
    distinct: dict[Path, Path] = {}
    for path in paths:
        with suppress(OSError):  # a folder that may not be read
            if path.is_absolute() and path.is_file() and not _in_mac_application(path):
                distinct.setdefault(path.resolve(), path)
    return list(distinct.values())


def own_python(host: Host) -> Path:
    """Where the program of QGIS's Python is, if it has one."""
    if host.computer.family == "windows":
        return host.prefix / "python.exe"
    return host.prefix / "bin" / f"python3.{host.minor}"


def _in_mac_application(path: Path) -> bool:
    """Whether a program is inside an application's bundle.

    The Python in QGIS.app is signed so that it refuses other people's binary wheels.
    """
    return any(
        folder.name == "Contents" and folder.parent.suffix == ".app"
        for folder in path.resolve().parents
    )


def _registered() -> Iterator[Path]:
    """The Pythons in the Windows registry (PEP 514). QGIS takes them off the path."""
    if sys.platform != "win32":
        return
    import winreg

    def children(hive: int, path: str) -> Iterator[str]:
        with suppress(OSError), winreg.OpenKey(hive, path) as key:  # also ends the list
            for index in count():
                yield rf"{path}\{winreg.EnumKey(key, index)}"

    for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
        for company in children(hive, r"Software\Python"):
            for tag in children(hive, company):
                with suppress(OSError), winreg.OpenKey(hive, rf"{tag}\InstallPath") as key:
                    try:
                        yield Path(winreg.QueryValueEx(key, "ExecutablePath")[0])
                    except FileNotFoundError:
                        yield Path(winreg.QueryValue(key, None), "python.exe")
