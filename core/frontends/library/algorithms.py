"""One function for each public algorithm. `make generated` writes their types beside this file."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from ...interface import ALGORITHMS
from ...interface.parameters import Algorithm, Output
from ..reference import plain_help
from .outcome import Outcome
from .running import run

__all__ = list(ALGORITHMS)


def _function(algorithm: Algorithm) -> Callable[..., Outcome]:
    def function(*positional: Any, **named: Any) -> Outcome:
        return run(algorithm.id, **signature.bind(*positional, **named).arguments)

    argument = inspect.Parameter
    arguments = [
        argument(
            p.name.lower(),
            argument.KEYWORD_ONLY if position else argument.POSITIONAL_OR_KEYWORD,
            default=p.default
            if p.optional or p.default is not None or isinstance(p, Output)
            else argument.empty,
        )
        for position, p in enumerate(algorithm.parameters)
    ]
    listener = argument("listener", argument.KEYWORD_ONLY, default=None)
    signature = vars(function)["__signature__"] = inspect.Signature([*arguments, listener])
    function.__name__ = function.__qualname__ = algorithm.id
    function.__doc__ = plain_help(algorithm, str.lower)
    return function


globals().update({key: _function(algorithm) for key, algorithm in ALGORITHMS.items()})
