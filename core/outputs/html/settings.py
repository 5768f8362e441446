"""The sources and the settings of a run, by the labels that its dialog gives them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

from markupsafe import Markup

from ...common.i18n import tr
from ...common.sources import Source
from ...inputs.tables.provenance import origin_of
from ...interface.districts import COLOURS, DEMAND_SOURCE, TITLE
from ...interface.parameters import (
    Choice,
    Field,
    File,
    Flag,
    Layer,
    Listing,
    Number,
    Output,
    Parameter,
)
from .markup import joined, tag
from .page import definitions, paragraph, section

_MADE = re.compile(r"(care_min|visits)(_\d+)?")


def settings_section(listing: Listing) -> Markup:
    """The last sections of a report: its sources, and then its settings."""
    return joined([sources_section(listing), choices_section(listing)])


def sources_section(listing: Listing, more: Iterable[tuple[str, str]] = ()) -> Markup | None:
    """The section that names each file, with its layer or sheet and the fields that were read."""
    return section(tr("Sources"), definitions([*_sources(listing), *more]))


def choices_section(listing: Listing) -> Markup | None:
    """The section that lists a run's other settings, less the advanced ones at their defaults."""
    entries = [
        (tr(parameter.label), _in_words(parameter, value))
        for parameter, value in listing
        if _is_choice(parameter, value)
    ]
    rest = paragraph(tr("Advanced settings that are not listed have their default values."))
    return section(tr("Settings"), definitions(entries, columns=True), rest)


def demand_source_in(listing: Listing) -> str:
    """Where an earlier step estimated the demand from; empty if none did."""
    return next((value or "" for parameter, value in listing if parameter is DEMAND_SOURCE), "")


def _sources(listing: Listing) -> Iterator[tuple[str, str]]:
    given = [(parameter, value) for parameter, value in listing if value is not None]
    if source := demand_source_in(listing):  # which says more than the fields that it has made
        given = [(p, v) for p, v in given if not (isinstance(p, Field) and _MADE.fullmatch(str(v)))]
    for parameter, value in given:
        if isinstance(parameter, Layer):
            read = [
                tr("{label}: {field}", label=tr(field.label), field=_in_words(field, names))
                for field, names in given
                if isinstance(field, Field) and field.layer == parameter.name
            ]
            fields = tag("div", tag("small", " · ".join(read)), class_="part") if read else None
            origin = origin_of(value)  # a frame from a script has only its parameter's id
            origin = tr("Data without a file") if origin == parameter.name else origin
            yield tr(parameter.label), joined([origin, fields])
        elif isinstance(parameter, File):
            yield tr(parameter.label), Source.parse(value).in_words
    if source:
        yield tr("Demand"), source


def _is_choice(parameter: Parameter, value: Any) -> bool:
    if value is None or parameter in (TITLE, DEMAND_SOURCE, COLOURS):
        return False
    if isinstance(parameter, Output | Layer | Field | File):
        return False
    stands_for_none = isinstance(parameter, Number) and parameter.default == 0
    return value != parameter.default or not (parameter.advanced or stands_for_none)


def _in_words(parameter: Parameter, value: Any) -> str:
    if isinstance(parameter, Choice):
        return tr(parameter.options[value])
    if isinstance(parameter, Flag):
        return tr("yes") if value else tr("no")
    if isinstance(value, float):
        return tr("{value:,.10g}", value=value)
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
