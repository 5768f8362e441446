"""The decorators for Numba kernels, and where their machine code is kept."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import InTreeCacheLocator

from .about import ROOT
from .files import check_writable

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached where it can be."""
    options = {"cache": _cache_folder() is not None, "nogil": True, "error_model": "numpy"}
    others = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{SourceLocator.__name__}"
    try:
        return cast(Function, numba.njit(**options)(function))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = others


def inner(function: Function) -> Function:
    """Compile a function that only kernels call, and that allocates nothing.

    Without reference counting, passing a tuple of arrays costs nothing; with it, it costs more
    than the move being tried.
    """
    return cast(Function, numba.njit(forceinline=True, **_INNER)(function))


def subroutine(function: Function) -> Function:
    """As `inner`, for a function that is too long or too rare to be worth inlining."""
    return cast(Function, numba.njit(**_INNER)(function))


class SourceLocator(InTreeCacheLocator):
    """Keeps machine code with the engine's packages, valid while no kernel's source changes.

    Numba's own cache watches only the file of the outermost function, so it would run stale code
    after an upgrade, and it compiles again for each copy of the plugin.
    """

    def __init__(self, py_func: Callable[..., Any], py_file: str) -> None:
        super().__init__(py_func, py_file)
        self._folder = Path(py_file).resolve().parent

    def get_cache_path(self) -> str:
        folder = self._folder.relative_to(ROOT / "core")
        return str(Path(_cache_folder() or "", self.get_source_stamp()[:16], folder))

    def get_source_stamp(self) -> str:
        return _digest(ROOT / "core" / self._folder.relative_to(ROOT / "core").parts[0])


@cache
def _cache_folder() -> Path | None:
    """The first that can be written. With none, each process compiles for itself.

    The folder for temporary files is no place for it: other users could put code there.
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
def _digest(package: Path) -> str:
    """A fingerprint of the files that hold kernels in one package of the core."""
    sources = (path.read_bytes() for path in sorted(package.rglob("*.py")))
    compiled = [source for source in sources if b"compiled import" in source]
    return hashlib.sha256(b"".join([Path(__file__).read_bytes(), *compiled])).hexdigest()
