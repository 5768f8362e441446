"""The systems that the engine's packages are built for, and which of them a computer can run."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Literal, NamedTuple

from ...core.common.errors import EngineError
from ...core.common.i18n import tr

Family = Literal["windows", "macos", "linux", "other"]
Version = tuple[int, int]

MINORS = (13, 12, 11, 14)  # the x of each Python 3.x that has wheels, the best tested first
PRIVATE_MINOR = 12  # as in QGIS for Windows, so that one set of wheels serves both

_ROSETTA = Path("/Library/Apple/usr/libexec/oah/libRosettaRuntime")


class System(NamedTuple):
    """A kind of computer that has wheels. `oldest` is a version of Windows, macOS or glibc."""

    name: str
    family: Family
    machine: str
    oldest: Version


SYSTEMS = (
    System("windows", "windows", "x86_64", (10, 0)),
    System("macos-arm", "macos", "aarch64", (14, 0)),
    System("macos-intel", "macos", "x86_64", (13, 0)),
    System("linux", "linux", "x86_64", (2, 28)),
    System("linux-arm", "linux", "aarch64", (2, 28)),
)


class Target(NamedTuple):
    """What one set of wheels is for: the name of a system, and a version of Python."""

    system: str
    minor: int

    def __str__(self) -> str:
        return f"{self.system}, Python 3.{self.minor}"


TARGETS = tuple(Target(system.name, minor) for system in SYSTEMS for minor in MINORS)


class Computer(NamedTuple):
    """What decides which wheels a computer can run.

    `machines` are the processors whose programs it runs. `version` is as `System.oldest`.
    """

    family: Family
    machines: tuple[str, ...]
    version: Version

    def systems(self) -> list[System]:
        """The systems whose wheels run here, the best first.

        Raises `EngineError` if there is none.
        """
        alike = [s for s in SYSTEMS if s.family == self.family and s.machine in self.machines]
        if served := [system for system in alike if system.oldest <= self.version]:
            return served
        raise EngineError(self._refusal(alike))

    def targets(self) -> list[Target]:
        """The sets of wheels that run here, the best first."""
        return [Target(system.name, minor) for system in self.systems() for minor in MINORS]

    def _refusal(self, alike: list[System]) -> str:
        if not alike:
            return tr(
                "The engine cannot be installed on this computer ({machine}). It needs Windows, "
                "macOS or Linux, on a 64-bit Intel, AMD or ARM processor, and a 64-bit QGIS.",
                machine=self.machines[0],
            )
        major, minor = min(system.oldest for system in alike)
        needed = {
            "windows": f"Windows {major}",
            "macos": f"macOS {major}",
            "linux": f"glibc {major}.{minor} (Debian 10, Ubuntu 20.04, RHEL 8)",
        }
        return tr(
            "The engine cannot be installed on this computer: it needs {system} or later.",
            system=needed[self.family],
        )


def this_computer() -> Computer:
    """The computer that this runs on."""
    if sys.platform == "win32":
        # Windows on ARM runs programs for x86-64 too, as QGIS itself is.
        machine = "x86_64" if sys.maxsize > 2**32 else "x86"
        # The plain version number is capped at what the program declares that it knows.
        return Computer("windows", (machine,), sys.getwindowsversion().platform_version[:2])
    kernel = os.uname()
    if sys.platform == "darwin":
        return mac(kernel.release, kernel.version, has_rosetta=_ROSETTA.exists())
    if sys.platform == "linux":
        return Computer("linux", (kernel.machine,), _glibc())
    return Computer("other", (f"{kernel.sysname} {kernel.machine}",), (0, 0))


def mac(kernel_release: str, kernel_build: str, *, has_rosetta: bool) -> Computer:
    """A Mac, by its kernel. To a QGIS built for Intel, all else says Intel and macOS 10.16."""
    darwin = int(kernel_release.partition(".")[0])
    version = darwin + 1 if darwin >= 25 else darwin - 9  # after macOS 15 came 26
    if "ARM64" not in kernel_build:
        return Computer("macos", ("x86_64",), (version, 0))
    return Computer("macos", ("aarch64", "x86_64") if has_rosetta else ("aarch64",), (version, 0))


def _glibc() -> Version:
    try:
        major, minor = (os.confstr("CS_GNU_LIBC_VERSION") or "").split()[1].split(".")[:2]
        return int(major), int(minor)
    except (OSError, ValueError, IndexError):  # another C library, such as musl
        return 0, 0
