"""The neighbour graph, as lines and as a GAL file."""

from __future__ import annotations

from ..graphs import components
from ..interface.results import Result
from ..presenting.links import links_layer
from ..reading import Values
from ..reading.territory import read_territory
from ..reporter import Reporter
from ..territory.gal import gal_text
from ..territory.links import pairs_of
from ..words import tr


def run(values: Values, reporter: Reporter) -> Result:
    territory = read_territory(values, reporter)
    units, links = len(territory), len(territory.links)
    reporter.info(tr("Units: {units:,}. Links: {links:,}.", units=units, links=links))
    parts = int(components(units, pairs_of(territory.links)).max()) + 1
    files = {"OUTPUT_GAL": gal_text(territory, values["ID_FIELD"])} if values["OUTPUT_GAL"] else {}
    return Result({"OUTPUT": links_layer(territory)}, files, {"LINK_COUNT": links, "PARTS": parts})
