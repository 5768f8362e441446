"""The neighbour graph as a layer of lines."""

from __future__ import annotations

import shapely

from ..common.i18n import tr
from ..inputs.territory.neighbours import link_lines
from ..inputs.territory.territory import Territory
from ..interface.results import Column, OutputLayer, Shade, Style


def links_layer(territory: Territory) -> OutputLayer:
    """A line for each link, styled by its kind."""
    links, ids = territory.links, territory.ids
    lengths, kinds = [link.border_m for link in links.values()], [k for _, k in links.values()]
    shades = [
        Shade("border", tr("Shared border"), "#0072b2"),
        Shade("gap", tr("Snapped border"), "#009e73"),
        Shade("overlap", tr("Overlap"), "#e69f00"),
        Shade("corner", tr("Corner"), "#56b4e9"),
        Shade("detached", tr("Link to a detached part"), "#d55e00"),
        Shade("user", tr("Your link"), "#cc79a7"),
    ]
    return OutputLayer(
        title=tr("Neighbours"),
        columns=[
            Column("from_id", "text", tr("From unit"), [ids[one] for one, _ in links]),
            Column("to_id", "text", tr("To unit"), [ids[other] for _, other in links]),
            Column("border_m", "float", tr("Shared border (m)"), lengths),
            Column("kind", "text", tr("Kind of link"), kinds),
        ],
        geometry="LineString",
        shapes=shapely.to_wkb(link_lines(territory, links), hex=True).tolist(),
        styles=[Style(tr("Neighbours"), "kind", shades, width=0.5 if len(links) < 5000 else 0.1)],
    )
