"""Run the solvers' tests here, with the versions of the packages that Intel Macs get."""

from __future__ import annotations

import os
import subprocess
import sys

from pins import required
from uv import find_uv_bin

from care_districts.core.common.about import ROOT
from care_districts.ui.engine.systems import MINORS, SYSTEMS

_TESTS = (
    "tests/core/solvers/districting",
    "tests/core/solvers/assignment",
    "tests/core/jobs/test_design.py",
)


def main() -> None:
    intel = next(system for system in SYSTEMS if system.name == "macos-intel")
    tools = (ROOT / "requirements-dev.txt").read_text(encoding="utf-8").splitlines()
    pytest = [line for line in tools if line.startswith("pytest")]
    environment = ROOT / "build" / "intel-mac"
    python, uv = str(environment / "bin" / "python"), [find_uv_bin(), "--quiet"]
    for pins in dict.fromkeys(tuple(required(intel, minor)) for minor in MINORS):
        print(*(pin for pin in pins if pin.startswith(("llvmlite", "num"))), flush=True)
        subprocess.run(
            [*uv, "venv", "--clear", "--python", sys.executable, environment], check=True
        )
        install = [*uv, "pip", "install", "--python", python]
        subprocess.run([*install, *pins, *pytest], check=True)
        subprocess.run([*install, "--no-deps", "--editable", ROOT], check=True)
        variables = {name: text for name, text in os.environ.items() if name != "NUMBA_CACHE_DIR"}
        subprocess.run(
            [python, "-m", "care_districts.core.solvers.warm"], env=variables, check=True
        )
        tests = [python, "-m", "pytest", "--quiet", "--numprocesses=auto", *_TESTS]
        if code := subprocess.run(tests, cwd=ROOT, env=variables).returncode:
            sys.exit(code)


if __name__ == "__main__":
    main()
