"""The units with their demand, as a layer."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from ..common.i18n import tr
from ..inputs.demand.needs import Needs
from ..interface.results import Column, OutputLayer, Shade, Style
from ..solvers.shared.arrays import Floats

# ColorBrewer's yellow to brown.
_COLOURS = ("#ffffd4", "#fed98e", "#fe9929", "#d95f0e", "#993404")


def demand_layer(needs: Needs, years: dict[int, Floats], taken: Iterable[str]) -> OutputLayer:
    """The columns are visits, care, the groups and the years, named apart from those `taken`."""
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
    used = {name.lower() for name in taken}
    columns = []
    for wanted, alias, amounts in figures:
        choices = itertools.chain([wanted], (f"{wanted}_{k}" for k in itertools.count(2)))
        used.add(name := next(choice for choice in choices if choice not in used))
        shown = alias if name == wanted else f"{alias} ({name})"
        columns.append(Column(name, "float", shown, amounts.tolist()))
    style = Style(tr("Care"), columns[1].name, _shades(needs.care_min), [], "#4a5560", 0.1)
    rows = list(range(len(needs.visits)))
    return OutputLayer(tr("Demand"), columns, extends="INPUT", rows=rows, styles=[style])


def _slug(group: str) -> str:
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", group.lower()))
    return re.sub(r"\W+", "_", plain).strip("_")[:40] or "group"


def _shades(care_min: Floats) -> list[Shade]:
    """Classes with about as many units each, between round numbers."""
    inner = np.quantile(care_min, np.linspace(0, 1, len(_COLOURS) + 1)[1:-1])
    top = float(np.ceil(care_min.max()))
    edges = sorted({0.0, top, *(min(float(f"{edge:.2g}"), top) for edge in inner)})
    return [
        Shade([low, high], tr("{low:,.10g} to {high:,.10g} min", low=low, high=high), colour)
        for (low, high), colour in zip(itertools.pairwise(edges), _COLOURS, strict=False)
    ]
