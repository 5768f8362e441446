"""The territory that INPUT and the neighbour parameters describe."""

from __future__ import annotations

from ..reporter import Reporter
from ..territory.neighbours import NeighbourRules
from ..territory.territory import Territory, build_territory
from . import Values


def read_territory(values: Values, reporter: Reporter) -> Territory:
    rules = NeighbourRules(values["CORNERS"], values["SNAP"], values["LINK_DETACHED"])
    return build_territory(
        values["INPUT"], values["ID_FIELD"], values["NAME_FIELD"], rules, reporter
    )
