"""The settings of a run, by the labels that its dialog gives them."""

from __future__ import annotations

from typing import Any

from markupsafe import Markup

from ...common.i18n import tr
from ...inputs.tables.provenance import name_of
from ...interface.parameters import Choice, Flag, Layer, Listing, Output, Parameter
from .page import definitions, paragraph, section


def settings_section(listing: Listing) -> Markup | None:
    """The section that lists a run's inputs and settings, less advanced ones at their defaults."""
    entries = [
        (tr(parameter.label), _in_words(parameter, value))
        for parameter, value in listing
        if _is_listed(parameter, value)
    ]
    rest = paragraph(tr("Advanced settings that are not listed have their default values."))
    return section(tr("Settings"), definitions(entries, columns=True), rest)


def _is_listed(parameter: Parameter, value: Any) -> bool:
    if value is None or isinstance(parameter, Output):
        return False
    return isinstance(parameter, Layer) or not parameter.advanced or value != parameter.default


def _in_words(parameter: Parameter, value: Any) -> str:
    if isinstance(parameter, Layer):
        return name_of(value)
    if isinstance(parameter, Choice):
        return tr(parameter.options[value])
    if isinstance(parameter, Flag):
        return tr("yes") if value else tr("no")
    if isinstance(value, float):
        return tr("{value:,.10g}", value=value)
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
