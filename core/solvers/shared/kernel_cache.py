"""Where the kernels' machine code is kept, and for how long it is valid."""

from __future__ import annotations

import ast
import hashlib
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numba
import platformdirs
from numba.core import event
from numba.core.caching import InTreeCacheLocator
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from ...common.about import ROOT
from ...common.files import check_writable
from .compiling import after_compiling, before_compiling

_SOLVERS = ROOT / "core" / "solvers"
# Another installed version may share the folder, so its code goes only once it lies unused.
_UNUSED_SECONDS = 7 * 24 * 3600
# These hold nothing that a kernel could use: wording, and the choice of the folder.
_NOT_COMPILED_IN = ("i18n.py", "kernel_cache.py")
# A module's imports from the core. To parse whole files would take longer than to load the code.
_OWN_IMPORT = re.compile(rb"^from \.\S* import (?:\([^)]*\)|.*)", re.MULTILINE)


class SourceLocator(InTreeCacheLocator):
    """Keeps machine code with the engine's packages, valid while all that it is made of stays.

    Numba's own cache watches only the file of the outermost function, so it would run stale code
    after an upgrade, and it compiles again for each copy of the plugin.
    """

    def __init__(self, py_func: object, py_file: str) -> None:
        super().__init__(py_func, py_file)
        self._folder = Path(py_file).resolve().parent.relative_to(_SOLVERS)

    def get_cache_path(self) -> str:
        return str(_claimed(self._folder.parts[0]) / self._folder)

    def get_source_stamp(self) -> str:
        return digest(_SOLVERS / self._folder.parts[0])


class _OnCacheMiss(event.Listener):
    """Hears when Numba compiles."""

    def on_start(self, started: object) -> None:
        before_compiling()

    def on_end(self, ended: object) -> None:
        after_compiling()


event.register("numba:compile", _OnCacheMiss())


@contextmanager
def numba_starting() -> Iterator[None]:
    """Meanwhile, do in another thread all that Numba does before it loads its first kernel."""
    with ThreadPoolExecutor(1) as other:
        other.submit(global_compiler_lock(lambda: cpu_target.target_context.refresh()))
        yield


@cache
def cache_folder() -> Path | None:
    """The first of the usual folders for machine code that can be written.

    With none, each process compiles for itself. The folder for temporary files is no place for it:
    other users could put code there.
    """
    environment = sys.prefix if sys.prefix != sys.base_prefix else ""
    for home in filter(None, (numba.config.CACHE_DIR, environment, platformdirs.user_cache_dir())):
        with suppress(OSError):
            folder = Path(home, "care_districts_kernels")
            folder.mkdir(parents=True, exist_ok=True)
            check_writable(folder)
            return folder
    return None


@cache
def digest(package: Path) -> str:
    """A fingerprint of a package's kernels and of all that they import, directly or not.

    Numba freezes the constants that a kernel reads, wherever they are defined.
    """
    waiting = [path for path in package.rglob("*.py") if b"compiled import" in path.read_bytes()]
    sources: dict[Path, bytes] = {}
    while waiting:
        path = waiting.pop()
        if path not in sources and path.name not in _NOT_COMPILED_IN:
            sources[path] = path.read_bytes()
            waiting += _imported(path, sources[path])
    in_order = sorted(sources, key=Path.as_posix)
    return hashlib.sha256(b"".join(sources[path] for path in in_order)).hexdigest()


def _imported(path: Path, source: bytes) -> Iterator[Path]:
    """The files of the core that give a module its globals."""
    for node in ast.parse(b"\n".join(_OWN_IMPORT.findall(source))).body:
        if isinstance(node, ast.ImportFrom):
            module = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for each in (module, *(module / alias.name for alias in node.names)):
                yield from filter(Path.is_file, (each.with_suffix(".py"), each / "__init__.py"))


@cache
def _claimed(package: str) -> Path:
    """This version's folder, marked as in use. Those of versions no longer used are removed."""
    home = cache_folder() or Path()
    own = home / digest(_SOLVERS / package)[:16]
    with suppress(OSError):
        own.mkdir(exist_ok=True)
        os.utime(own)
    for folder in [each.parent for each in home.glob(f"{'[0-9a-f]' * 16}/{package}")]:
        with suppress(OSError):
            if folder != own and time.time() - folder.stat().st_mtime > _UNUSED_SECONDS:
                shutil.rmtree(folder)
    return own
