"""The decorators for Numba kernels."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from .kernel_cache import SourceLocator, cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached where it can be."""
    options = {"cache": cache_folder() is not None, "nogil": True, "error_model": "numpy"}
    others = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{SourceLocator.__module__}.{SourceLocator.__name__}"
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
