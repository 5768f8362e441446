"""The report of one plan."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely
from markupsafe import Markup

from ..common.i18n import short_list, tr, trn
from ..inputs.problem.case import Case
from ..inputs.problem.current_plan import current_plan
from ..interface.model import DISTRICTS
from ..interface.parameters import Listing
from ..interface.results import Column
from ..solvers.districting.score import Score
from ..solvers.districting.solution import Solution
from ..solvers.shared.arrays import Floats, Shapes
from ..solvers.studies.staffing import Staffing
from . import summary
from .assumptions import assumptions_section
from .conclusion import Plan, attention, conclusion
from .districts import dissolved, district_columns, further_columns
from .html import page
from .html.charts import BLUE, ORANGE, BarSeries, bar_chart
from .html.maps import MOST_OUTLINED, Areas, Dots, Places, draw_map
from .html.markup import number
from .html.settings import choices_section, demand_source_in, sources_section
from .html.tables import save_links, table
from .offices import OFFICE_COLOUR
from .places import Place, main_places
from .shades import shades
from .staffing import driving_columns, hours_columns, people_columns, readable, titles_column
from .unit_lists import moves_blocks, units_blocks
from .unit_tables import are_cells

_MOST_BARS = 50
_LONGEST_LABEL = 18  # letters of a district's name on a map
_MOST_PLACES = 30  # named on a map
# A district gets a close-up if it is under these shares of the map's length and of a usual one's.
_SMALL_ON_THE_MAP, _SMALL_AMONG_OTHERS, _MOST_CLOSE_UPS = 0.08, 0.5, 2
_PARKING, _INDIRECT = "#f3d08a", "#8e6bb0"


def plan_report(
    case: Case,
    solution: Solution,
    listing: Listing,
    notes: Sequence[str],
    *,
    designed: bool,
    title: str | None = None,
) -> str:
    """The report of a plan that was `designed` or only measured, as one HTML page.

    `notes` are the run's warnings and guesses. Those not about the plan follow the sources.
    """
    score, before, places = solution.score, current_plan(case), main_places(case)
    after, of_the_plan = (case, score), summary.warnings(case, score)
    notes = [note for note in dict.fromkeys(notes) if note not in of_the_plan]
    usual = trn(
        "Plan for {count:,} home-care district",
        "Plan for {count:,} home-care districts",
        len(case.roster),
    )
    days = case.problem.travel.days
    period = tr("1 working day") if days == 1 else tr("{days:g} working days", days=days)
    return page.page(
        " ".join((title or "").split()) or usual,
        _covered(case, places),
        *conclusion(case, solution, before, len(notes), demand_source_in(listing)),
        *_main_maps(case, score, places),
        page.section(tr("The districts"), *_districts(case, score, places)),
        page.section(tr("Warnings"), page.warnings(attention(case, score)[1])),
        page.section(tr("Before and after"), *(_before_and_after(before, after) if before else ())),
        page.section(tr("Units of each district"), *units_blocks(case, score)),
        sources_section(listing, [(tr("Period of the demand"), period)]),
        page.notes(notes),
        page.section(tr("Method"), page.definitions(_method(solution, designed))),
        assumptions_section(case),
        choices_section([entry for entry in listing if entry[0] is not DISTRICTS]),
    )


def plan_map(
    title: str,
    case: Case,
    score: Score,
    colours: Sequence[str] | None = None,
    *,
    half: bool = False,
) -> Markup:
    """A map of the districts, with a dot on each unit that has changed district."""
    areas = _areas(case, score, colours)
    layers: list[Areas | Dots] = [*areas]
    legend = _key(case, areas[-1])
    if score.moved.any() and len(case.territory) <= MOST_OUTLINED and not are_cells(case.territory):
        moved = case.territory.map_xy[score.moved]
        layers.append(Dots(moved, ["#1d2329"] * len(moved), size=2.5))
        legend += [(tr("Dots: units that change district"), "none")]
    return draw_map(title, layers, legend, half=half)


def workload_chart(
    title: str, case: Case, score: Score, *, reach: float = 0.0, half: bool = False
) -> Markup:
    """A bar in hours a day for each district, or on a large map for the furthest from target."""
    rows = summary.furthest_from_target(score.deviation_pct, _MOST_BARS)
    if len(rows) < len(case.roster):
        title = tr("{title}: the {count} furthest from the target", title=title, count=len(rows))
    staff = Staffing(score)
    parts = (
        (tr("Care"), score.care_min, BLUE),
        (tr("Driving"), staff.driving_min, ORANGE),
        (tr("Parking and walking"), staff.stops_min, _PARKING),
        (tr("Indirect work"), score.indirect_min, _INDIRECT),
    )
    stacks = [
        BarSeries(name, staff.hours_a_day(minutes)[rows].tolist(), colour)
        for name, minutes, colour in parts
        if minutes.any()
    ]
    targets, titles = staff.hours_a_day(score.target_min), _numbered(case)
    return bar_chart(
        title,
        [titles[j] for j in rows],
        stacks,
        targets=[None if score.oversize[j] else targets[j] for j in rows],
        tolerance=score.problem.tolerance * score.problem.has_tolerance,
        notes=[tr("set apart") if score.oversize[j] else _off(score, j) for j in rows],
        reach=reach,
        half=half,
    )


def _off(score: Score, district: int) -> str:
    return tr("{figure} %", figure=number(score.deviation_pct[district], 1, signed=True))


def _covered(case: Case, places: Sequence[Place]) -> str:
    if places:
        return tr("It covers {places}.", places=short_list(place.name for place in places))
    return trn("It covers {count:,} unit.", "It covers {count:,} units.", len(case.territory))


def _has_long_names(case: Case) -> bool:
    return max(map(len, case.roster.short_titles)) > _LONGEST_LABEL


def _numbered(case: Case) -> list[str]:
    """The districts' titles. Names too long for a map follow the numbers that stand for them."""
    roster, are_long = case.roster, _has_long_names(case)
    return [
        f"{number}. {name}" if name and are_long else roster.title(j)
        for j, (number, name) in enumerate(zip(roster.numbers, roster.names, strict=True))
    ]


def _key(case: Case, districts: Areas) -> list[tuple[str, str]]:
    """A map's legend, where it shows numbers in place of names."""
    entries = zip(_numbered(case), districts.colours or (), strict=True)
    return list(entries) if _has_long_names(case) else []


def _areas(case: Case, score: Score, colours: Sequence[str] | None = None) -> list[Areas]:
    """The units' borders, where there is room for them, and then the districts."""
    territory = case.territory
    flat, roster = territory.projection.flat, case.roster
    titles = list(map(str, roster.numbers)) if _has_long_names(case) else roster.short_titles
    colours = colours or [shade.colour for shade in shades(case, score)]
    if len(territory) > MOST_OUTLINED:
        return [Areas(flat(dissolved(case, score)), colours, titles, width=0.6)]
    return [
        Areas(flat(territory.shapes), outline="#a5aeb6", width=0.4),
        Areas(flat(dissolved(case, score)), colours, titles),
    ]


def _main_maps(case: Case, score: Score, places: Sequence[Place]) -> list[Markup | None]:
    """The whole plan, and close-ups of the districts that it shows too small."""
    areas = _areas(case, score)
    xy = np.array([place.xy for place in places]).reshape(-1, 2)
    layers: list[Areas | Dots | Places] = [
        *areas,
        Places(xy, [place.name for place in places], _MOST_PLACES),
    ]
    legend = _key(case, areas[-1])
    if offices := list(case.roster.offices.values()):
        spots = shapely.get_coordinates(case.territory.projection.flat(np.array(offices)))
        layers.append(Dots(spots, [OFFICE_COLOUR] * len(spots), size=7))
        legend += [(tr("Dots: the teams' offices"), "none")]
    close_ups = [
        draw_map(tr("Close-up"), layers, half=True, window=window)
        for window in _windows(areas[-1].shapes)[:_MOST_CLOSE_UPS]
    ]
    whole = draw_map(tr("Map"), layers, legend)
    return [whole, page.side_by_side(*close_ups) if close_ups else None]


def _windows(districts: Shapes) -> list[Floats]:
    """A square around each group of small districts, the one that has most of them first."""
    length = np.ptp(shapely.total_bounds(districts).reshape(2, 2), axis=0).max()
    widths = np.sqrt(shapely.area(districts))
    limit = min(_SMALL_ON_THE_MAP * length, _SMALL_AMONG_OTHERS * np.median(widths))
    small = districts[(widths > 0) & (widths < limit)]
    groups = shapely.get_parts(
        shapely.union_all(shapely.buffer(shapely.envelope(small), limit / 3))
    )
    windows = []
    for group in sorted(groups, key=lambda each: -shapely.intersects(each, small).sum()):
        low, high = np.reshape(group.bounds, (2, 2))
        middle, side = (low + high) / 2, (high - low).max()
        if side < length / 2:
            windows.append(np.concatenate([middle - side / 2, middle + side / 2]))
    return windows


def _districts(case: Case, score: Score, places: Sequence[Place]) -> list[Markup]:
    columns = district_columns(case, score)
    by_name = {column.name: column for column in columns}
    if case.territory.parts:
        by_name["units"] = replace(by_name["units"], alias=tr("Units and tracts"))
    titles, (people, *of_teams) = titles_column(case), people_columns(case, score)
    work = [titles, *readable([people, *hours_columns(score)]), by_name["dev_pct"]]
    ground = [
        titles,
        *_largest_places(score, places),
        by_name["units"],
        by_name["area_km2"],
        by_name["diam_km"],
    ]
    if (score.pieces != 1).any():
        ground.append(by_name["pieces"])
    if score.travel_min.any():
        ground += readable(driving_columns(Staffing(score))[:1])
    rest = [*readable(of_teams), *further_columns(case, score)]
    colours = [shade.colour for shade in shades(case, score)]
    meaning = tr(
        "Visits and hours are those of one working day. A district's target is its fair share of "
        "the work."
    )
    # One table would be wider than a sheet of paper.
    return [
        page.paragraph(meaning),
        table(work, signed=["dev_pct"], colours=colours),
        workload_chart(tr("Workloads in hours a day"), case, score),
        table(ground, colours=colours),
        *([table([titles, *rest], colours=colours)] if rest else []),
        save_links(tr("Districts"), columns),
    ]


def _largest_places(score: Score, places: Sequence[Place]) -> list[Column]:
    """The place that gives each district most of its care; no column where none has a name."""
    names, most = [""] * len(score.members), np.full(len(score.members), -1.0)
    for place in places:
        districts = score.plan[place.units]
        for district in set(districts.tolist()):
            care = score.problem.units.care_min[place.units[districts == district]].sum()
            if care > most[district]:
                names[district], most[district] = place.name, care
    return [Column("place", "text", tr("Main place"), names)] if places else []


def _before_and_after(before: Plan, after: Plan) -> list[Markup]:
    reach = max(
        Staffing(score)
        .hours_a_day(
            np.append(score.workload_min, score.target_min * (1 + score.problem.tolerance))
        )
        .max()
        for _, score in (before, after)
    )
    return [
        page.side_by_side(
            plan_map(tr("Before"), *before, half=True),
            plan_map(tr("After"), *after, half=True),
        ),
        _comparison(before[1], after[1]),
        page.subheading(tr("Workloads in hours a day")),
        page.side_by_side(
            workload_chart(tr("Before"), *before, reach=reach, half=True),
            workload_chart(tr("After"), *after, reach=reach, half=True),
        ),
        *moves_blocks(*after),
    ]


def _comparison(before: Score, after: Score) -> Markup:
    hours = Staffing(after).hours_a_day
    figures: dict[str, Callable[[Score], float]] = {
        tr("Largest deviation from the target (%)"): lambda s: s.max_deviation_pct,
        tr("People needed (full-time)"): lambda s: Staffing(s).people,
        tr("Driving (min a person a day)"): lambda s: Staffing(s).mean_driving_a_person_min,
        tr("Range of workloads (hours a day)"): lambda s: hours(s.range_min),
        tr("Travel in all (hours a day)"): lambda s: hours(s.travel_min.sum()),
        tr("Longest distance in a district (km)"): lambda s: float(
            s.diameter_km[~s.oversize].max()
        ),
    }
    old, new = ([figure(score) for figure in figures.values()] for score in (before, after))
    columns = [
        Column("figure", "text", tr("Figure"), list(figures)),
        Column("before", "float", tr("Before"), old),
        Column("after", "float", tr("After"), new),
        Column("change", "float", tr("Change"), np.subtract(new, old).tolist()),
    ]
    change = np.round(new, 1) - np.round(old, 1)  # of the figures as they are shown
    shown = [*readable(columns[:-1]), replace(columns[-1], values=change.tolist())]
    return table(shown, signed=["change"]) + save_links(tr("Before and after"), columns)


def _method(solution: Solution, designed: bool) -> list[tuple[str, str]]:
    score = solution.score
    workload = tr(
        "A district's workload is its care, with the travel and other work that go with it. Its "
        "target is an equal share of all the work, or one that follows the size of its team."
    )
    entries = [(tr("Workload"), workload)]
    if not designed:
        proof = tr("The plan was measured as it stands; no better one was looked for.")
        return [*entries, (tr("How good it is"), proof)]
    if score.problem.border_price:
        both = tr("Both count, as short borders keep a district from hooking round another.")
        entries.append((tr("Shape"), f"{summary.goal_in_words(score)}. {both}"))
    if solution.status == "optimal":
        proof = tr("No better plan exists: this is proved.")
    elif solution.stopped:
        proof = tr("The search was stopped early: a full run may find a better plan.")
    elif room := summary.room_left(solution):
        proof = tr("This is the best plan that was found.") + " " + room
    else:
        proof = tr("This is the best plan that was found. It is not proved that none is better.")
    return [*entries, (tr("How good it is"), proof)]
