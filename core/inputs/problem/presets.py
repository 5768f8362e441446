"""The published models, as settings of the one problem."""

from __future__ import annotations

from typing import Any

from ...common.errors import InputError
from ...common.goals import Goal
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...interface.parameters import Values

_CARE_ALONE = {"TRAVEL": 0, "CONTIGUOUS": False}
_PRESETS: tuple[dict[str, Any], ...] = (
    {},
    {"GOAL": 2, **_CARE_ALONE},
    {"GOAL": 3, **_CARE_ALONE},
    {"GOAL": 4, **_CARE_ALONE},
    {"GOAL": 1, **_CARE_ALONE},
    {"GOAL": 1, "TRAVEL": 1, "CONTIGUOUS": True, "SPEED": 50.0},
    {"GOAL": 1, "TRAVEL": 2, "CONTIGUOUS": True, "SPEED": 50.0},
    {"GOAL": 5, "TRAVEL": 4, "CONTIGUOUS": False, "SPEED": 40.0, "DETOUR": 1.302},
)
_NEEDS_DISTANCE = 1


def with_preset(values: Values, reporter: Reporter) -> Values:
    settings = _PRESETS[values["PRESET"]]
    if values["PRESET"] == _NEEDS_DISTANCE and not values["MAX_DISTANCE"]:
        raise InputError(
            tr("Benzarti's first model needs a longest distance in a district (MAX_DISTANCE).")
        )
    if settings:
        listed = ", ".join(f"{name}={value}" for name, value in settings.items())
        reporter.info(tr("The published model sets {settings}.", settings=listed))
    if settings and values["OVERSIZE"] and settings["GOAL"] != Goal.TRAVEL_THEN_BALANCE:
        reporter.info(
            tr(
                "It leaves OVERSIZE on, which no paper has: a unit heavier than a district is set "
                "apart, and left out of the balance. For the model as printed, set OVERSIZE=false."
            )
        )
    return {**values, **settings}
