"""The report of a plan on the road."""

from __future__ import annotations

import numpy as np
import shapely
from markupsafe import Markup

from ...common.i18n import tr
from ...common.reporter import Reporter
from ...inputs.problem.case import Case
from ...inputs.tables.provenance import name_of
from ...interface.parameters import Listing
from ...interface.rounds import ROUNDS
from ...solvers.studies.days import RoadTest
from ...solvers.studies.staffing import Staffing
from ..assumptions import assumptions_section
from ..districts import dissolved
from ..html import page
from ..html.charts import BLUE, ORANGE, BarSeries, bar_chart
from ..html.maps import Areas, draw_map
from ..html.settings import settings_section
from ..html.tables import save_links, table
from ..studies.study import unbroken
from ..summary import furthest_from_target
from . import words
from .layers import line_shades, paths

_MOST_BARS = 50


def rounds_report(
    case: Case, test: RoadTest, listing: Listing, reporter: Reporter, *, at_patients: bool
) -> str:
    """The page: the conclusion, the travel, the balance, the map, and what they rest on."""
    columns = words.comparison(case, test)
    numbers = table(unbroken(columns), signed=("dev_pct", "routed_dev"))
    return page.page(
        tr(ROUNDS.title),
        tr(
            "{layer}. This checks a plan: it is no schedule for your staff.",
            layer=name_of(case.territory.layer),
        ),
        page.paragraph(words.finding(case, test)),
        page.warnings(reporter.warnings),
        *_charts(case, test),
        page.section(tr("Districts"), numbers, save_links(tr("Districts"), columns)),
        page.section(tr("Map"), _map(case, test)),
        page.section(tr("How the days were routed"), _method(test, at_patients=at_patients)),
        assumptions_section(case),
        page.notes(reporter.guesses),
        settings_section(listing),
    )


def _charts(case: Case, test: RoadTest) -> tuple[Markup | None, Markup | None]:
    """Travel, and then balance. A large map has those districts that are furthest from target."""
    score = test.score
    rows = furthest_from_target(test.deviation_pct, _MOST_BARS)
    titles = [case.roster.title(district) for district in rows]
    estimated, routed, workload, targets = (
        Staffing(score).hours_a_day(minutes)[rows]
        for minutes in (
            score.travel_min,
            test.travel_min,
            test.workload_min,
            score.targets(test.workload_min),
        )
    )
    reach = max(estimated.max(), routed.max())
    travel = (
        bar_chart(title, titles, [BarSeries(title, hours.tolist(), ORANGE)], reach=reach, half=True)
        for title, hours in (
            (tr("Estimated travel (h a day)"), estimated),
            (tr("Routed travel (h a day)"), routed),
        )
    )
    balance = bar_chart(
        tr("Routed workload (h a day)"),
        titles,
        [
            BarSeries(tr("Care and indirect work"), (workload - routed).tolist(), BLUE),
            BarSeries(tr("Travel"), routed.tolist(), ORANGE),
        ],
        targets=[None if score.oversize[j] else aim for j, aim in zip(rows, targets, strict=True)],
        tolerance=score.problem.tolerance * score.problem.has_tolerance,
        notes=[
            tr("oversize") if score.oversize[j] else tr("{off:+.1f} %", off=test.deviation_pct[j])
            for j in rows
        ],
    )
    cut = None
    if len(rows) < len(case.roster):
        cut = page.paragraph(tr("The charts show the districts that are furthest from the target."))
    return (
        page.section(tr("Travel"), cut, page.side_by_side(*travel)),
        page.section(tr("Balance"), balance),
    )


def _map(case: Case, test: RoadTest) -> Markup:
    """Each round is drawn as the outline of the ring that it makes."""
    flat, legend = case.territory.projection.flat, line_shades(case, test)
    rings: dict[str, list[shapely.Polygon]] = {}
    for district, path in paths(case, test):
        corners = np.insert(path, 1, path[:2].mean(axis=0), axis=0)  # three, even for one visit
        rings.setdefault(legend[district].colour, []).append(shapely.Polygon(corners))
    rounds = [Areas(flat(np.array(own)), outline=colour, width=1) for colour, own in rings.items()]
    districts = Areas(flat(dissolved(case, test.score)), labels=case.roster.short_titles)
    return draw_map(tr("Rounds of one day, through made-up visits"), [*rounds, districts])


def _method(test: RoadTest, *, at_patients: bool) -> Markup:
    counts = [len(own) for own in test.days if own]
    days = tr("In each district: {count:,}.", count=counts[0])
    if min(counts) < max(counts):
        days = tr("In each district: from {low:,} to {high:,}.", low=min(counts), high=max(counts))
    visits = tr("Drawn at random by each unit's visits, anywhere inside the unit.")
    if at_patients:
        visits = tr(
            "Drawn at the patients' points. The map shows another day, with visits anywhere inside "
            "the units, so that it gives away no home."
        )
    rounds = tr(
        "Any person can make any visit, at any hour. The rounds found are short, but not proved "
        "the shortest. Some do not fill a day, so there may be more rounds than people."
    )
    estimate = tr(
        "They are compared with '{estimate}'. The assumptions below are those of the routed days.",
        estimate=tr(test.score.problem.travel.model.traits.label),
    )
    return page.definitions(
        [
            (tr("Days routed"), days),
            (tr("Visits"), visits),
            (tr("Rounds"), rounds),
            (tr("Travel estimate"), estimate),
        ]
    )
