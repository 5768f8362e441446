"""Building the neighbour graph from what touches, the user's changes, barriers and bridges."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Ints, Shapes
from ...solvers.shared.graphs import components, members_of
from .bridges import Bridge, shortest_bridges
from .contiguity import touching
from .links import Link, LinkKind, Links, Pair, pair, pairs_of
from .territory import Territory

_NAMED_BRIDGES = 20  # each gets a warning of its own; the others are only counted


def linked(territory: Territory, reporter: Reporter) -> Territory:
    """The territory with its links, by its `rules`.

    Detached parts are linked before anything is cut, so that no cut is undone.
    """
    rules = territory.rules
    links = touching(territory.shapes, territory.borders, territory.projection, rules)
    _report_flaws(territory, links, reporter)
    links |= _within_split_rows(territory, links)
    if rules.given is not None:
        inner = {(row, row) for row in territory.rows.tolist()}
        links = _links_between_rows(territory, links, rules.given | inner)
        links |= _missing_links(territory, links, rules.given)
    barred = _crossing_barriers(territory, links)
    added = _links_between_rows(territory, links, rules.added)
    added |= _missing_links(territory, links, rules.added)
    links |= added
    bridges = [] if rules.given is not None else _bridges(territory, links)
    detached = {pair(b.unit, b.other): Link(0.0, "detached") for b in bridges}
    barred = (barred | _crossing_barriers(territory, detached)) - added.keys()
    links |= detached
    for cut in barred | _links_between_rows(territory, links, rules.removed).keys():
        del links[cut]
    if rules.barriers is not None:
        reporter.info(
            trn("Barriers cut {count:,} link.", "Barriers cut {count:,} links.", len(barred))
        )
    _report_bridges(territory, [b for b in bridges if pair(b.unit, b.other) in links], reporter)
    is_whole = rules.given is None and not (barred or rules.removed)  # the bridges see to that
    if not is_whole and (part := components(len(territory), pairs_of(links))).max() > 0:
        reporter.warn(
            trn(
                "With your links and barriers the territory is in {count} part: nothing leads "
                "from the largest to {units}. A district in one piece stays within one part.",
                "With your links and barriers the territory is in {count} parts: nothing leads "
                "from the largest to {units}. A district in one piece stays within one part.",
                part.max() + 1,
                units=_names_outside_largest(territory, part),
            )
        )
    return replace(territory, links=dict(sorted(links.items())))


def link_lines(territory: Territory, links: Links) -> Shapes:
    """A straight line for each link, in the layer's CRS."""
    return np.asarray(shapely.linestrings(territory.anchors[pairs_of(links)]))


def _links_between_rows(territory: Territory, links: Links, rows: frozenset[Pair]) -> Links:
    """Those of the links that join a listed pair of rows."""
    if not rows:
        return {}
    row = territory.rows.tolist()
    return {ends: link for ends, link in links.items() if pair(row[ends[0]], row[ends[1]]) in rows}


def _missing_links(territory: Territory, links: Links, rows: frozenset[Pair]) -> Links:
    """A link for each pair of rows that has none, between the nearest of their tracts."""
    if not rows:
        return {}
    units = members_of(territory.rows, len(territory.layer))
    made = {}
    for one, other in rows - {pair(*ends) for ends in territory.rows[pairs_of(links)].tolist()}:
        these, those = units[one], units[other]
        apart = shapely.distance(territory.shapes[these, None], territory.shapes[those])
        mine, theirs = divmod(int(apart.argmin()), len(those))
        made[pair(these[mine], those[theirs])] = Link(0.0, "user")
    return made


def _crossing_barriers(territory: Territory, links: Links) -> set[Pair]:
    if territory.rules.barriers is None or not links:
        return set()
    lines = territory.projection.unwrapped(link_lines(territory, links))
    barriers = territory.projection.unwrapped(territory.rules.barriers)
    crossed = shapely.STRtree(lines).query(barriers, "intersects")[1]
    return {pair(*ends) for ends in pairs_of(links)[crossed].tolist()}


def _within_split_rows(territory: Territory, links: Links) -> Links:
    """Links that keep a split row's tracts together, as a multipart unit counts as one piece."""
    if not territory.is_tract.any():
        return {}
    joined = {}
    pairs = pairs_of(links)
    for row in np.unique(territory.rows[territory.is_tract]):
        units = np.flatnonzero(territory.rows == row)
        inner = np.searchsorted(units, pairs[(territory.rows[pairs] == row).all(axis=1)])
        flat = territory.projection.flat(territory.shapes[units])
        for _, one, other in shortest_bridges(flat, components(len(units), inner)):
            joined[pair(units[one], units[other])] = Link(0.0, "detached")
    return joined


def _bridges(territory: Territory, links: Links) -> list[Bridge]:
    """The bridges that make the territory one piece. It is refused if the rules allow none."""
    part = components(len(territory), pairs_of(links))
    if part.max() == 0:
        return []
    if not territory.rules.link_detached:
        raise InputError(
            trn(
                "The territory is in {count} part: no border leads from the largest to {units}. "
                "Allow detached parts to be linked, or add links of your own.",
                "The territory is in {count} parts: no border leads from the largest to {units}. "
                "Allow detached parts to be linked, or add links of your own.",
                part.max() + 1,
                units=_names_outside_largest(territory, part),
            )
        )
    # A bridge ends on a shore, unless parts share borders that are too short to be links.
    ends = np.arange(len(territory)) if territory.rules.min_border_m else territory.borders.loose
    found = shortest_bridges(territory.projection.flat(territory.shapes[ends]), part[ends])
    return [Bridge(metres, int(ends[one]), int(ends[other])) for metres, one, other in found]


def _names_outside_largest(territory: Territory, part: Ints) -> str:
    outside = np.flatnonzero(part != np.bincount(part).argmax())
    return short_list(territory.names[unit] for unit in outside)


def _report_flaws(territory: Territory, links: Links, reporter: Reporter) -> None:
    """Tell of the links that rest on a gap or an overlap in the map."""

    def named(kind: LinkKind) -> str:
        pairs = sorted(ends for ends, link in links.items() if link.kind == kind)
        return short_list(
            f"{territory.names[one]} – {territory.names[other]}" for one, other in pairs
        )

    if pairs := named("gap"):
        reporter.info(
            tr(
                "Gaps or overlaps of up to {snap:g} m were closed between {pairs}.",
                snap=territory.rules.snap_m,
                pairs=pairs,
            )
        )
    if pairs := named("overlap"):
        reporter.warn(
            tr(
                "These units overlap, so they count as neighbours and some ground counts twice: "
                "{pairs}. Check that none is in the layer twice, or is a total of others.",
                pairs=pairs,
            )
        )


def _report_bridges(territory: Territory, bridges: list[Bridge], reporter: Reporter) -> None:
    for metres, one, other in bridges[:_NAMED_BRIDGES]:
        reporter.warn(
            tr(
                "{unit} is in a detached part, and was linked to its nearest unit, {other}, "
                "{km:.2f} km away.",
                unit=territory.names[one],
                other=territory.names[other],
                km=metres / 1000,
            )
        )
    if len(bridges) > _NAMED_BRIDGES:
        reporter.warn(
            trn(
                "{count} more detached part was linked. If it should touch, raise the snapping "
                "distance.",
                "{count} more detached parts were linked. If they should touch, raise the "
                "snapping distance.",
                len(bridges) - _NAMED_BRIDGES,
            )
        )
