"""Runs and results as JSON, for a trip to another machine. Reading one never runs its code."""

from __future__ import annotations

import json
from base64 import b64decode, b64encode
from dataclasses import fields, is_dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from ...common.about import VERSION
from ...common.errors import EngineError
from ...common.goals import Goal
from ...common.i18n import tr
from ...common.travel_models import TravelModel
from ..districting.periods.horizon import Horizon
from ..districting.problem import Further, Problem, Reserved, Rules, Travel, Units
from ..routing.router import Routes
from ..shared.options import Options, Solver
from .runs import Anneal, Route, RunResult, Solve

_RUNS = (Anneal, Route, Solve, RunResult, Routes)
_RECORDS = (*_RUNS, Horizon, Problem, Units, Travel, Rules, Further, Reserved)
_TYPES = {each.__name__: each for each in (*_RECORDS, Options, Goal, TravelModel, Solver)}


def packed(value: object) -> bytes:
    """A run or a result as JSON, marked with this version."""
    return json.dumps({"version": VERSION, "value": _plain(value)}).encode()


def unpacked(data: bytes) -> Any:
    """What `packed` was given. Raises `EngineError` if that was in another version."""
    message = json.loads(data)
    if message["version"] != VERSION:
        raise EngineError(
            tr(
                "The cluster and this computer have different versions of Care Districts ({one} "
                "and {other}). Install the same on both.",
                one=VERSION,
                other=message["version"],
            )
        )
    return _restored(message["value"])


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        content = b64encode(value.tobytes()).decode()
        return {"array": content, "dtype": value.dtype.str, "shape": value.shape}
    if isinstance(value, IntEnum):
        return {"type": type(value).__name__, "fields": {"value": int(value)}}
    if is_dataclass(value):
        named = {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
        return {"type": type(value).__name__, "fields": named}
    if isinstance(value, tuple):
        return {"tuple": [_plain(each) for each in value]}
    return value.item() if isinstance(value, np.generic) else value


def _restored(value: Any) -> Any:
    match value:
        case {"array": content, "dtype": dtype, "shape": shape}:
            return np.frombuffer(b64decode(content), dtype).reshape(shape).copy()
        case {"type": name, "fields": named}:
            return _TYPES[name](**{key: _restored(each) for key, each in named.items()})
        case {"tuple": items}:
            return tuple(map(_restored, items))
    return value
