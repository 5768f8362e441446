"""A report's lists of units: those of each district, and those that move."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

from markupsafe import Markup

from ..common.i18n import short_list, tr, trn
from ..inputs.problem.case import Case
from ..interface.results import Column
from ..solvers.districting.score import Score
from ..solvers.shared.arrays import Bools
from ..solvers.studies.staffing import Staffing
from .html import page
from .html.markup import joined, tag
from .html.tables import save_links, table
from .moves import Move, moves
from .places import place_keys
from .staffing import readable
from .unit_tables import FEWEST_CELLS, are_cells, by_name, move_columns, part_of, unit_columns

_MOST_NAMED = 3000  # a longer list of units is for a spreadsheet, not for paper
_MOST_FLOWS, _MOST_NAMED_IN_A_FLOW = 40, 40


def units_blocks(case: Case, score: Score) -> list[Markup | None]:
    """Each district's units by name. The tracts of a split one follow its name."""
    territory, roster = case.territory, case.roster
    if are_cells(territory):
        return []
    listing, members = _Listing(case), defaultdict(list)
    for unit in by_name(territory):
        members[score.plan[unit]].append(unit)
    is_long = len(territory) > _MOST_NAMED
    most = max(_MOST_NAMED // len(roster) // 3, 3) if is_long else len(territory)
    entries = [
        (roster.title(j), listing.in_full(members[j], score.moved, most))
        for j in range(len(roster))
    ]
    notes = [tr("* marks a unit that changes district.")] * bool(score.moved.any())
    notes += [tr("The heaviest units are named here. The workbook lists them all.")] * is_long
    return [
        page.paragraph(" ".join(notes)) if notes else None,
        page.definitions(entries),
        save_links(tr("Units"), unit_columns(case, score), xlsx=not is_long),
    ]


def moves_blocks(case: Case, score: Score) -> list[Markup]:
    """What goes from each district to each other one. Cells are only counted."""
    flows: dict[tuple[str, str], list[Move]] = defaultdict(list)
    for move in moves(case, score):
        flows[move.source, move.target].append(move)
    if not flows:
        return []
    staff, listing = Staffing(score), _Listing(case)
    visits = {pair: staff.a_day(sum(each.visits for each in own)) for pair, own in flows.items()}
    largest = set(sorted(flows, key=lambda pair: -visits[pair])[:_MOST_FLOWS])
    shown = [pair for pair in flows if pair in largest]
    columns = [
        Column("source", "text", tr("From"), [source for source, _ in shown]),
        Column("target", "text", tr("To"), [target for _, target in shown]),
        Column("visits", "float", tr("Visits a day"), [visits[pair] for pair in shown]),
    ]
    blocks = []
    if are_cells(case.territory):
        columns[-1].values = [visits[p] if len(flows[p]) >= FEWEST_CELLS else None for p in shown]
        columns.append(Column("units", "int", tr("Units"), [len(flows[pair]) for pair in shown]))
    else:
        is_long = len(case.territory) > _MOST_NAMED
        most = 3 if is_long else _MOST_NAMED_IN_A_FLOW
        names = [listing.in_short((each.unit for each in flows[pair]), most) for pair in shown]
        columns.append(Column("units", "text", tr("Units"), names))
        blocks.append(save_links(tr("Moves"), move_columns(case, score), xlsx=not is_long))
    if len(shown) < len(flows):
        blocks.insert(
            0, page.paragraph(tr("These are the largest moves. The workbook lists them all."))
        )
    return [page.subheading(tr("What moves")), table(readable(columns), labels=2), *blocks]


class _Listing:
    """Names some of a case's units, and each of their places only once."""

    def __init__(self, case: Case) -> None:
        self._territory, self._care = case.territory, case.problem.units.care_min
        self._keys = place_keys(case.territory)
        self._sizes = Counter(self._keys)

    def in_short(self, units: Iterable[int], most: int) -> str:
        """The places, with how many of a place's tracts are among the units."""
        return short_list((self._title(own) for own in self._by_place(units)), most)

    def in_full(self, units: list[int], marked: Bools, most: int) -> Markup:
        """The whole places, or the `most` heaviest, and a line with the tracts of each other."""
        places = self._by_place(units)
        whole = [own for own in places if self._is_whole(own)]
        if len(whole) > most + 1:
            whole.sort(key=lambda own: -self._care[own].sum())
        names = short_list(
            (self._title(own) + "*" * bool(marked[own].any()) for own in whole), most
        )
        lines = (self._tracts(own, marked, most) for own in places if not self._is_whole(own))
        return joined([names, *lines])

    def _tracts(self, own: list[int], marked: Bools, most: int) -> Markup:
        title = self._title(own) + "*" * bool(marked[own].all())
        if len(own) > most:
            return tag("div", title, class_="part")
        parts, stars = (part_of(self._territory, u) for u in own), marked[own] & ~marked[own].all()
        *labels, last = (
            (part.label if part.number else part.unit_id) + "*" * bool(star)
            for part, star in zip(parts, stars, strict=True)
        )
        # No line breaks within a span, as it would after the hyphen of a code.
        spans = [*(tag("span", label, ",") for label in labels), tag("span", last)]
        return tag("div", title, " – ", tag("small", Markup(" ").join(spans)), class_="part")

    def _by_place(self, units: Iterable[int]) -> list[list[int]]:
        groups = defaultdict(list)
        for unit in units:
            groups[self._keys[unit]].append(unit)
        return list(groups.values())

    def _is_whole(self, own: list[int]) -> bool:
        return len(own) == self._sizes[self._keys[own[0]]]

    def _title(self, own: list[int]) -> str:
        name = part_of(self._territory, own[0]).unit_name
        if self._is_whole(own):
            return name
        return trn(
            "{unit} ({count:,} tract of {total:,})",
            "{unit} ({count:,} tracts of {total:,})",
            len(own),
            unit=name,
            total=self._sizes[self._keys[own[0]]],
        )
