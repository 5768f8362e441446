"""The settings of a run, by the labels that its dialog gives them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from ..interface.parameters import Algorithm, Choice, Flag, Layer, Output, Parameter
from ..words import tr
from .page import definitions, paragraph, section


def settings_section(algorithm: Algorithm, values: Mapping[str, Any]) -> Markup | None:
    entries = [
        (tr(parameter.label), _in_words(parameter, values[parameter.name]))
        for parameter in algorithm.parameters
        if _is_listed(parameter, values.get(parameter.name))
    ]
    rest = paragraph(tr("Advanced settings that are not listed have their default values."))
    return section(tr("Settings"), definitions(entries, columns=True), rest)


def _is_listed(parameter: Parameter, value: Any) -> bool:
    if value is None or isinstance(parameter, Output):
        return False
    return isinstance(parameter, Layer) or not parameter.advanced or value != parameter.default


def _in_words(parameter: Parameter, value: Any) -> str:
    if isinstance(parameter, Layer):
        return str(value.attrs["name"])
    if isinstance(parameter, Choice):
        return tr(parameter.options[value])
    if isinstance(parameter, Flag):
        return tr("yes") if value else tr("no")
    if isinstance(value, float):
        return tr("{value:,.10g}", value=value)
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
