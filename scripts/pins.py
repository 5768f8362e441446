"""The engine's files for every system and Python, with their hashes.

    pins.py write    after a change to resources/requirements.txt, rewrite resources/pins.json
    pins.py check    ask the package index whether the pins still have those wheels

uv resolves the requirements for each target, from wheels only, so a package that is missing, in
conflict or without a wheel is an error.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from urllib.parse import unquote

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from pbs_installer import get_download_link
from uv import find_uv_bin

from care_districts.core.common.about import ROOT
from care_districts.ui.engine.pins import PINS_FILE, Pins, PythonArchive, Wheel, shipped_pins
from care_districts.ui.engine.systems import MINORS, PRIVATE_MINOR, SYSTEMS, System, Target

_REQUIREMENTS = ROOT / "resources" / "requirements.txt"
_PIP = "pip==26.3.1"


def required(system: System, minor: int) -> list[str]:
    """The lines of requirements.txt that apply, as "name==version", and pip."""
    environment = {
        "sys_platform": {"windows": "win32", "macos": "darwin", "linux": "linux"}[system.family],
        "platform_machine": system.machine,
        "python_version": f"3.{minor}",
    }
    lines = _REQUIREMENTS.read_text(encoding="utf-8").splitlines()
    parsed = [Requirement(line) for line in [*lines, _PIP] if not line.startswith("#")]
    return [
        f"{each.name}{each.specifier}"
        for each in parsed
        if each.marker is None or each.marker.evaluate(environment)
    ]


def _resolved(system: System, minor: int) -> Iterator[Wheel]:
    major, least = system.oldest
    vendor = {
        "windows": "pc-windows-msvc",
        "macos": "apple-darwin",
        "linux": f"manylinux_{major}_{least}",
    }
    pins = {canonicalize_name(pin.partition("==")[0]): pin for pin in required(system, minor)}
    command = [find_uv_bin(), "pip", "compile", "-", "--quiet", "--format=pylock.toml"]
    command += ["--only-binary=:all:", f"--python-version=3.{minor}", f"--python={sys.executable}"]
    command += [f"--python-platform={system.machine}-{vendor[system.family]}"]
    variables = os.environ | {"MACOSX_DEPLOYMENT_TARGET": f"{major}.{least}"}
    done = subprocess.run(
        command, input="\n".join(pins.values()), env=variables, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{Target(system.name, minor)}: {done.stderr}")
    packages = {package["name"]: package for package in tomllib.loads(done.stdout)["packages"]}
    if unpinned := packages.keys() - pins.keys():
        sys.exit(f"{Target(system.name, minor)} also needs {', '.join(unpinned)}.")
    for name, pin in pins.items():
        for wheel in packages[name]["wheels"]:
            file = unquote(wheel["url"].rpartition("/")[2])
            yield Wheel(pin, file, wheel["size"], wheel["hashes"]["sha256"], [], [])


def _from_index() -> Pins:
    wheels: dict[str, Wheel] = {}
    for system in SYSTEMS:
        for minor in sorted(MINORS):
            for found in _resolved(system, minor):
                wheel = wheels.setdefault(found.file, found)
                wheel.systems[:] = dict.fromkeys([*wheel.systems, system.name])
                wheel.minors[:] = sorted({*wheel.minors, minor})
    in_order = sorted(wheels.values(), key=lambda w: (canonicalize_name(w.package), w.file))
    return Pins(in_order, {system.name: _python(system) for system in SYSTEMS})


def _python(system: System) -> PythonArchive:
    _, (url, sha256) = get_download_link(f"3.{PRIVATE_MINOR}", system.machine, system.family)
    if sha256 is None:
        sys.exit(f"{url} has no published hash.")
    return PythonArchive(url, sha256)


def _text(pins: Pins) -> str:
    """JSON, with one file a line."""
    pythons = (f'"{name}": {json.dumps(each._asdict())}' for name, each in pins.pythons.items())
    wheels = (json.dumps(wheel._asdict()) for wheel in pins.wheels)
    return '{{"pythons": {{\n{}\n}}, "wheels": [\n{}\n]}}\n'.format(
        ",\n".join(pythons), ",\n".join(wheels)
    )


def _check() -> None:
    pins, offered = shipped_pins(), _from_index()
    if pins.pythons != offered.pythons:
        sys.exit("The Pythons are not those that pbs-installer lists. Run `make pins`.")
    for system in SYSTEMS:
        for minor in sorted(MINORS):
            target = Target(system.name, minor)
            wheels = pins.best(target)
            there = {(w.file, w.sha256) for each in offered.choices(target) for w in each}
            if {wheel.pin for wheel in wheels} != set(required(system, minor)):
                sys.exit(f"{target}: pins.json does not follow requirements.txt. Run `make pins`.")
            if gone := [wheel.file for wheel in wheels if (wheel.file, wheel.sha256) not in there]:
                sys.exit(f"{target}: the index does not have {', '.join(gone)} as pinned.")
            print(f"{target}: {len(wheels)} wheels, {pins.megabytes(target)} MB")


def main() -> None:
    """Write or check, as the one argument says."""
    match sys.argv[1:]:
        case ["write"]:
            PINS_FILE.write_text(_text(_from_index()), encoding="utf-8")
        case ["check"]:
            _check()
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
