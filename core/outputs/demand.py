"""An estimate of demand as a result: the units, with new fields."""

from __future__ import annotations

import itertools
import re

import numpy as np

from ..common.i18n import tr
from ..common.names import free_name, unaccented
from ..common.reporter import Reporter
from ..inputs.demand.estimate import DemandEstimate
from ..inputs.demand.needs import Needs
from ..inputs.tables.frames import own_columns
from ..interface.results import Column, OutputLayer, Result, Shade, Style
from ..solvers.shared.arrays import Floats

# ColorBrewer's yellow to brown.
_COLOURS = ("#ffffd4", "#fed98e", "#fe9929", "#d95f0e", "#993404")
_LONGEST_SLUG = 40  # letters of a group's name in that of its field


def demand_result(estimate: DemandEstimate, reporter: Reporter) -> Result:
    """The layer, the totals, and the names of the new fields, which the next algorithm needs."""
    needs, years = estimate.needs, estimate.forecast.care_min
    layer = _layer(needs, years, own_columns(estimate.units.input))
    visits_field, care_field, *others = (column.name for column in layer.columns)
    if (visits_field, care_field) != ("visits", "care_min"):
        reporter.info(
            tr(
                "The units already have a field visits or care_min, which is kept as it is. The "
                "new demand is in {visits} and {care}.",
                visits=visits_field,
                care=care_field,
            )
        )
    figures = {
        "VISITS": needs.total_visits,
        "CARE_MIN": needs.total_care_min,
        "OUTSIDE": estimate.patients_outside,
        "CORRELATION": estimate.forecast.correlation,
        "VISITS_FIELD": visits_field,
        "CARE_FIELD": care_field,
        "CARE_FIELDS": ";".join(others[len(needs.groups) :]),
        "STAFF_FIELDS": ";".join(others[: len(needs.groups)]),
        "NOTES": "\n".join(" ".join(note.split()) for note in reporter.notes),
        "DAYS": estimate.days,
        "ID_FIELD": estimate.units.id_field or "",
        "NAME_FIELD": estimate.units.name_field or "",
    }
    return Result(layers={"OUTPUT": layer}, values=figures)


def _layer(needs: Needs, years: dict[int, Floats], taken: list[str]) -> OutputLayer:
    """The units with their visits, care, groups and years, in columns not named as any `taken`."""
    figures = [
        ("visits", tr("Visits"), needs.visits),
        ("care_min", tr("Care (min)"), needs.care_min),
        *(
            (f"care_{_slug(group)}", tr("Care, {group} (min)", group=group), care)
            for group, care in needs.groups.items()
        ),
        *(
            (f"care_{year}", tr("Care in {year} (min)", year=str(year)), care)
            for year, care in years.items()
        ),
    ]
    columns: list[Column] = []
    for wanted, alias, amounts in figures:
        name = free_name(wanted, [*taken, *(column.name for column in columns)])
        shown = alias if name == wanted else f"{alias} ({name})"
        columns.append(Column(name, "float", shown, amounts.tolist()))
    style = Style(
        tr("Care"), columns[1].name, _shades(needs.care_min), outline="#4a5560", width=0.1
    )
    rows = list(range(len(needs.visits)))
    return OutputLayer(tr("Demand"), columns, extends="INPUT", rows=rows, styles=[style])


def _slug(group: str) -> str:
    plain = unaccented(group.lower())
    return re.sub(r"\W+", "_", plain).strip("_")[:_LONGEST_SLUG] or "group"


def _shades(care_min: Floats) -> list[Shade]:
    """Classes with about as many units each, between round numbers."""
    inner = np.quantile(care_min, np.linspace(0, 1, len(_COLOURS) + 1)[1:-1])
    top = float(np.ceil(care_min.max()))
    edges = sorted({0.0, top, *(min(float(f"{edge:.2g}"), top) for edge in inner)})
    return [
        Shade([low, high], tr("{low:,.10g} to {high:,.10g} min", low=low, high=high), colour)
        for (low, high), colour in zip(itertools.pairwise(edges), _COLOURS, strict=False)
    ]
