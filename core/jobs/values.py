"""An algorithm's values: checked before its job, and recorded after it."""

from __future__ import annotations

from typing import Any

from ..common.errors import InputError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.tables.columns import columns_in_words
from ..inputs.tables.provenance import amend_provenance, name_of
from ..interface.parameters import Algorithm, Layer, Output, Values
from ..interface.presets import PRESETS
from .places import on_the_map


def checked(algorithm: Algorithm, given: Values) -> dict[str, Any]:
    """A value for every parameter, with every named field known to exist, and places on the map."""
    values = algorithm.checked(given)
    for parameter in algorithm.parameters:
        frame = values[parameter.name]
        if not isinstance(parameter, Layer) or frame is None:
            continue
        frame = values[parameter.name] = frame.copy(deep=False)
        amend_provenance(
            frame,
            name=name_of(frame) or parameter.name,
            confidential=parameter.confidential,
            expected=parameter.columns,
        )
        for name in algorithm.fields_named(parameter.name, values):
            if name not in frame.columns and "," in name:
                raise InputError(
                    tr(
                        "{layer} has no field called {field}. Separate fields with semicolons.",
                        layer=name_of(frame),
                        field=name,
                    )
                )
            if name not in frame.columns:
                words = tr("{layer} has no field called {field}.", layer=name_of(frame), field=name)
                raise InputError(f"{words} {columns_in_words(frame)}")
    return on_the_map(algorithm, values)


def with_preset(values: Values, reporter: Reporter) -> Values:
    """The values, with those of the chosen published model in place of the given ones."""
    preset = PRESETS[values["PRESET"]]
    settings = preset.values
    if preset.needs_max_distance and not values["MAX_DISTANCE"]:
        raise InputError(
            tr("Benzarti's first model needs a longest distance in a district (MAX_DISTANCE).")
        )
    if settings:
        listed = ", ".join(f"{name}={value}" for name, value in settings.items())
        reporter.info(tr("The published model sets {settings}.", settings=listed))
    if preset.goal is not None and preset.goal.traits.sets_oversize_apart and values["OVERSIZE"]:
        reporter.info(
            tr(
                "It leaves OVERSIZE on, which no paper has: a unit heavier than a district is set "
                "apart, and left out of the balance. For the model as printed, set OVERSIZE=false."
            )
        )
    return {**values, **settings}


def recorded(algorithm: Algorithm, values: Values) -> dict[str, Any]:
    """The values as they are stored with a plan: layers by name, and no destinations."""
    return {
        p.name: name_of(values[p.name]) if isinstance(p, Layer) else values[p.name]
        for p in algorithm.parameters
        if not isinstance(p, Output) and values[p.name] is not None
    }
