"""An algorithm's values: checked before its job, and recorded after it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..common.errors import InputError
from ..common.i18n import tr
from ..inputs.tables.columns import columns_in_words
from ..inputs.tables.provenance import name_of, provenance, set_provenance
from ..interface.parameters import Algorithm, Layer, Output, Values


def checked(algorithm: Algorithm, given: Values) -> dict[str, Any]:
    """A value for every parameter, with every named field known to exist."""
    values = algorithm.checked(given)
    for parameter in algorithm.parameters:
        frame = values[parameter.name]
        if not isinstance(parameter, Layer) or frame is None:
            continue
        frame = values[parameter.name] = frame.copy(deep=False)
        set_provenance(
            frame,
            replace(
                provenance(frame),
                name=name_of(frame) or parameter.name,
                confidential=parameter.confidential,
                expected=parameter.columns,
            ),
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
    return values


def settings_of(algorithm: Algorithm, values: Values) -> dict[str, Any]:
    """The values as they are stored with a plan: layers by name, and no destinations."""
    return {
        p.name: name_of(values[p.name]) if isinstance(p, Layer) else values[p.name]
        for p in algorithm.parameters
        if not isinstance(p, Output) and values[p.name] is not None
    }
