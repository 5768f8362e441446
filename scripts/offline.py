"""Build the one file that installs the engine on a computer without internet access."""

from __future__ import annotations

import argparse
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from urllib.request import urlretrieve

from care_districts.core.common.about import ROOT
from care_districts.core.common.errors import CareDistrictsError
from care_districts.core.common.writing import AtomicWriter
from care_districts.ui.engine.download import check_the_connection, download_python, download_wheels
from care_districts.ui.engine.host import Network
from care_districts.ui.engine.install import Timeouts
from care_districts.ui.engine.interpreter import Interpreter
from care_districts.ui.engine.offline import file_name
from care_districts.ui.engine.pins import shipped_pins
from care_districts.ui.engine.steps import InstallStep
from care_districts.ui.engine.systems import MINORS, PRIVATE_MINOR, SYSTEMS, Target
from care_districts.ui.engine.unpack import verified


class Terminal:
    """Feedback for the installer's steps: their titles, and no more."""

    def isCanceled(self) -> bool:
        return False

    def setProgress(self, percent: float) -> None:
        pass

    def setProgressText(self, text: str) -> None:
        print(text, flush=True)

    def pushInfo(self, text: str) -> None:
        pass

    def pushWarning(self, text: str) -> None:
        print(text, flush=True)


def fetch(url: str, path: Path, watch: Callable[[int, int], None]) -> None:
    """Download with the standard library, as `host.Fetch` describes."""
    try:
        urlretrieve(url, path, lambda blocks, size, total: watch(blocks * size, max(total, 0)))
    except OSError as error:
        raise ConnectionError(error) from error


def build(path: Path, system: str, minors: list[int], *, with_python: bool = False) -> None:
    """Write a zip file of one system's wheels for these versions of Python."""
    pins, network, pip = shipped_pins(), Network(fetch), Interpreter(Path(sys.executable))

    def step(title: str) -> InstallStep:
        return InstallStep(Terminal(), title, (0, 100), Timeouts().stall, check_the_connection())

    with tempfile.TemporaryDirectory() as name, AtomicWriter() as writer:
        folder = Path(name)
        if with_python:
            python = pins.pythons[system]
            download_python(python, folder, network, step(f"Downloading {python.file}"))
            verified(folder / python.file, python.sha256)
        for target in (Target(system, minor) for minor in minors):
            # Wheels for any Python come with the first.
            wheels = [wheel for wheel in pins.best(target) if not (folder / wheel.file).exists()]
            downloading = step(f"Downloading {len(wheels)} wheels for {target}")
            download_wheels(pip, wheels, target.minor, folder, network, downloading)
        with zipfile.ZipFile(writer.path_for(path), "w") as archive:
            for file in sorted(folder.iterdir()):
                archive.write(file, file.name)


def main() -> None:
    """Build the file that the arguments ask for, in dist/."""
    versions = {f"3.{minor}": minor for minor in sorted(MINORS)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", choices=[system.name for system in SYSTEMS])
    parser.add_argument("--python", nargs="+", choices=versions, default=[])
    parser.add_argument("--with-python", action="store_true")
    given = parser.parse_args()
    minors = {versions[version] for version in given.python}
    if given.with_python:
        minors.add(PRIVATE_MINOR)
    path = ROOT / "dist" / file_name(given.system)
    try:
        build(path, given.system, sorted(minors or MINORS), with_python=given.with_python)
    except CareDistrictsError as error:
        sys.exit(str(error))
    print(f"{path}: {path.stat().st_size / 1e6:.0f} MB")
    if not given.with_python:
        print("It holds no Python. For a computer without a suitable one, add WITH_PYTHON=1.")


if __name__ == "__main__":
    main()
