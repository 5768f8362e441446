"""What tests on both sides of the engine share. Only the standard library is needed here."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared" / "data"


def real_data(name):
    """The path of a real territory; the test is skipped where there is none."""
    if not (DATA / name).exists():
        pytest.skip(f"the real territories are not in {DATA}")
    return DATA / name
