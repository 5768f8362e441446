"""Run the tests in $TESTS inside the QGIS desktop: scripts/desktop scripts/desktop_tests.py"""

import os
import shlex
import site
from pathlib import Path

from driving import drive


def run_tests() -> int:
    for packages in Path(".venv-qgis").resolve().glob("lib/*/site-packages"):
        site.addsitedir(str(packages))
    import pytest

    return int(pytest.main(["--capture=sys", *shlex.split(os.environ["TESTS"])]))


drive(run_tests)
