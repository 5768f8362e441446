"""Machine code is kept only as long as the source that it was made from."""

import os
import shutil
import subprocess
import sys
import time

import numba
import pytest

from care_districts.core.common.reporter import Reporter
from care_districts.core.solvers.shared.compiling import announce_compiling, without_compiling
from care_districts.core.solvers.shared.kernel_cache import digest
from support import ROOT

PROBE = """
from ..shared.compiled import kernel
from .problem import FULL_TIME

@kernel
def probe():
    return FULL_TIME
"""


@pytest.fixture
def core(tmp_path):
    copy = tmp_path / "care_districts"
    shutil.copytree(ROOT / "core", copy / "core", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("metadata.txt", "__init__.py"):
        shutil.copy(ROOT / name, copy)
    return copy / "core" / "solvers"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.parametrize(
    ("file", "old", "new", "stale"),
    [
        ("shared/random_generator.py", "13, 7", "13, 9", {"assignment", "districting"}),
        ("shared/compiled.py", '"nogil": True', '"nogil": False', {"assignment", "districting"}),
        ("assignment/search/state.py", "= 62,", "= 60,", {"assignment"}),
        ("districting/rank.py", "SLACK = ", "SLACK = 2 * ", {"districting"}),
        ("districting/hybrid.py", "= 2000", "= 3000", set()),
        ("districting/score.py", "Judge a", "Score a", set()),
    ],
)
def test_a_change_compiles_again_the_kernels_that_it_can_reach(core, file, old, new, stale):
    packages = ("assignment", "districting")
    before = {name: digest(ROOT / "core" / "solvers" / name) for name in packages}
    edit(core / file, old, new)
    assert {name for name in packages if digest(core / name) != before[name]} == stale


def test_an_upgrade_runs_its_own_constants_and_removes_only_unused_code(core, tmp_path):
    def probe():
        code = "from care_districts.core.solvers.assignment.probe import probe; print(probe())"
        path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
        variables = os.environ | {"PYTHONPATH": path, "NUMBA_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, "-B", "-c", code]
        return int(subprocess.check_output(command, cwd=tmp_path, env=variables))

    (core / "assignment" / "probe.py").write_text(PROBE)
    assert probe() == 10_000
    home, month_ago = tmp_path / "care_districts_kernels", time.time() - 30 * 24 * 3600
    (recent,) = home.iterdir()
    unused, other_package, foreign = home / ("a" * 16), home / ("b" * 16), home / "notes"
    for folder in (unused / "assignment", other_package / "districting", foreign / "assignment"):
        folder.mkdir(parents=True)
        os.utime(folder.parent, (month_ago, month_ago))
    edit(core / "assignment" / "problem.py", "FULL_TIME = 10_000", "FULL_TIME = 20_000")
    assert probe() == 20_000
    assert [each.exists() for each in (unused, recent, other_package, foreign)] == [0, 1, 1, 1]


def test_loading_ahead_compiles_nothing_and_a_job_that_compiles_says_so_once():
    one, other, news = numba.njit(lambda: 1), numba.njit(lambda: 2), []
    announce_compiling(Reporter(news.append))
    without_compiling(one)
    assert (one.signatures, news) == ([], [])
    assert one() + other() == 3
    assert [each["text"][:9] for each in news] == ["Compiling"]
