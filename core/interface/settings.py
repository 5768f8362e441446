"""Typed settings: what a job makes of its checked values before it reads anything."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from enum import IntEnum
from typing import Any, TypeVar, get_type_hints

Kind = TypeVar("Kind", bound="Settings")


@dataclass(frozen=True)
class Settings:
    """A group of parameters as a frozen dataclass, each field named as its parameter in lower case.

    A field may be another group. It has a default only if some algorithm does not offer it.
    """

    @classmethod
    def of(cls: type[Kind], values: Mapping[str, Any]) -> Kind:
        """The settings among an algorithm's checked values."""
        types = get_type_hints(cls)
        found: dict[str, Any] = {}
        for field in fields(cls):
            kind, parameter = types[field.name], field.name.upper()
            if _derives(kind, Settings):
                found[field.name] = kind.of(values)
            elif parameter in values or field.default is MISSING:
                value = values[parameter]
                found[field.name] = kind(value) if _derives(kind, IntEnum) else value
        return cls(**found)


def _derives(kind: Any, base: type) -> bool:
    return base in getattr(kind, "__mro__", ())
