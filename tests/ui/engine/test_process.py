"""What is said of an engine that ends too soon, and where its kernels go."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from care_districts.core.common.errors import EngineError
from care_districts.ui.engine.interpreter import Interpreter
from care_districts.ui.engine.process import Engine, EngineMissingError
from support import ROOT

STARTED = """echo '{"kind": "started"}'"""


@pytest.mark.parametrize(
    ("script", "words", "needs_repair"),
    [
        ("echo 'No Python at C:/QGIS 3.40.5' >&2; exit 103", "cannot start: No Python at", True),
        ("kill -KILL $$", "cannot start: exit code -9", True),  # as macOS refuses a signature
        (f"{STARTED}; kill -SEGV $$", r"crashed \(exit code -11\)", False),
        (f"{STARTED}; kill -KILL $$", "lack of memory", False),
    ],
)
def test_memory_is_blamed_only_where_it_may_be_the_cause(tmp_path, script, words, needs_repair):
    python = tmp_path / "python"
    python.write_text(f"#!/bin/sh\n{script}\n")
    python.chmod(0o755)
    with Engine(Interpreter(python)) as engine, pytest.raises(EngineError, match=words) as raised:
        engine.receive(60)
    assert isinstance(raised.value, EngineMissingError) == needs_repair


def test_a_folder_of_packages_takes_the_place_of_the_pythons_own(tmp_path):
    (tmp_path / "geopandas.py").write_text("raise ImportError('the one in the folder')")
    with (
        Engine(Interpreter(Path(sys.executable), tmp_path)) as engine,
        pytest.raises(EngineMissingError, match="the one in the folder"),
    ):
        engine.receive(60)


@pytest.mark.parametrize("has_room", [True, False])
def test_kernels_run_where_no_cache_can_be_written(tmp_path, has_room):
    blocked = tmp_path / "a file"  # nothing can be made below it, not even by root
    blocked.touch()
    code = f"""
import sys
sys.prefix = {str(blocked)!r}
from care_districts.core.solvers.shared.compiled import kernel
source = {str(ROOT / "core/solvers/districting/tour.py")!r}
exec(compile("def double(x): return 2 * x", source, "exec"))
print(kernel(double)(21))
"""
    cache = tmp_path / "cache" if has_room else blocked
    variables = os.environ | {"NUMBA_CACHE_DIR": str(blocked), "XDG_CACHE_HOME": str(cache)}
    done = subprocess.run(
        [sys.executable, "-c", code], env=variables, cwd=tmp_path, capture_output=True
    )
    assert done.stdout == b"42\n", done.stderr
    assert bool(list(tmp_path.rglob("*.nbc"))) == has_room
