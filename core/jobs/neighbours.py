"""The neighbour graph, as lines and as a GAL file."""

from __future__ import annotations

from dataclasses import dataclass

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.territory.gal import gal_text
from ..inputs.territory.links import pairs_of
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.links import links_layer
from ..solvers.shared.graphs import components


@dataclass(frozen=True, kw_only=True)
class NeighboursSettings(TerritorySettings):
    """The parameters of `neighbours`."""

    output_gal: bool


def run(values: Values, reporter: Reporter) -> Result:
    """Find the links between the units."""
    settings = NeighboursSettings.of(values)
    territory = read_territory(settings, reporter)
    units, links = len(territory), len(territory.links)
    reporter.info(tr("Units: {units:,}. Links: {links:,}.", units=units, links=links))
    parts = int(components(units, pairs_of(territory.links)).max()) + 1
    files = {"OUTPUT_GAL": gal_text(territory)} if settings.output_gal else {}
    return Result({"OUTPUT": links_layer(territory)}, files, {"LINK_COUNT": links, "PARTS": parts})
