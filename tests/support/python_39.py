"""The oldest Python that QGIS comes with."""

import shutil
from pathlib import Path

import pytest


def python_39():
    """From pyenv or the path; the test is skipped where there is none."""
    of_pyenv = Path.home().glob(".pyenv/versions/3.9*/bin/python3.9")
    return next(of_pyenv, None) or shutil.which("python3.9") or pytest.skip("no Python 3.9 is here")
