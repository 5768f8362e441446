"""Every file that the installer may use, with its hash. `make pins` writes the list."""

from __future__ import annotations

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from ...core.common.about import ROOT
from .systems import Target

PINS_FILE = ROOT / "resources" / "pins.json"
PYTHON_MEGABYTES = 35  # an allowance: the list that the archives come from gives no sizes

# The engine calculates without it. It is there so that Dask can be added.
_PIP = "pip"
# A folder of wheels that was made for version 0.1 lacks these, and still serves.
_DISPENSABLE = (_PIP, "msvc-runtime")


class Wheel(NamedTuple):
    """One file of a package. `pin` is its line in requirements.txt, as "name==version"."""

    pin: str
    file: str
    size: int
    sha256: str
    systems: list[str]
    minors: list[int]

    @property
    def package(self) -> str:
        """The package's name, without its version."""
        return self.pin.partition("==")[0]

    @property
    def platforms(self) -> list[str]:
        """The platform tags in the file's name, such as "win_amd64" or "any"."""
        return Path(self.file).stem.rpartition("-")[2].split(".")

    @property
    def is_dispensable(self) -> bool:
        """Whether an offline folder serves without it."""
        return self.package in _DISPENSABLE


class PythonArchive(NamedTuple):
    """A Python that runs from any folder, as the python-build-standalone project makes them."""

    url: str
    sha256: str

    @property
    def file(self) -> str:
        """The archive's name, as its address ends."""
        return unquote(self.url.rpartition("/")[2])


class Pins(NamedTuple):
    """Every wheel and Python that may be installed.

    `pythons` has an archive for the name of each system.
    """

    wheels: list[Wheel]
    pythons: dict[str, PythonArchive]

    def choices(self, target: Target) -> list[list[Wheel]]:
        """For each package, the wheels that would do: compiled before pure, then the smallest."""
        packages: dict[str, list[Wheel]] = {}
        for wheel in self.wheels:
            if target.system in wheel.systems and target.minor in wheel.minors:
                packages.setdefault(wheel.pin, []).append(wheel)
        return [
            sorted(wheels, key=lambda wheel: (wheel.platforms == ["any"], wheel.size))
            for wheels in packages.values()
        ]

    def best(self, target: Target) -> list[Wheel]:
        """The wheel to install of each package."""
        return [wheels[0] for wheels in self.choices(target)]

    def megabytes(self, target: Target) -> int:
        """The size of the download for a target."""
        return round(sum(wheel.size for wheel in self.best(target)) / 1e6)

    def fingerprint(self, target: Target) -> str:
        """A hash that changes with the version of any package that the engine calculates with."""
        lines = [wheel.pin for wheel in self.best(target) if wheel.package != _PIP]
        return hashlib.sha256("\n".join(lines).encode()).hexdigest()


@cache
def shipped_pins() -> Pins:
    """The pins of this version of the plugin, read once."""
    stored = json.loads(PINS_FILE.read_text(encoding="utf-8"))
    return Pins(
        [Wheel(**wheel) for wheel in stored["wheels"]],
        {system: PythonArchive(**archive) for system, archive in stored["pythons"].items()},
    )
