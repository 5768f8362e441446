"""The teams' offices, as a layer of points."""

from __future__ import annotations

import shapely

from ..common.i18n import tr
from ..inputs.problem.roster import Roster
from ..interface.results import Column, OutputLayer, Shade, Style

OFFICE_COLOUR = "#1d2329"


def offices_layer(roster: Roster) -> OutputLayer:
    """A named point for each office. It has no field `district`, which would make it a plan."""
    look = [Shade(None, tr("Office"), OFFICE_COLOUR)]
    return OutputLayer(
        title=tr("Offices"),
        columns=[Column("team", "text", tr("Team"), list(map(roster.title, roster.offices)))],
        geometry="Point",
        shapes=shapely.to_wkb(list(roster.offices.values()), hex=True).tolist(),
        styles=[Style(tr("Offices"), None, look, [{"column": "team"}], "#ffffff", 0.5, size=3.5)],
    )
