"""The report of an assignment."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from markupsafe import Markup

from ...common.i18n import tr
from ...common.reporter import Reporter
from ...inputs.territory.scatter import scattered
from ...interface.assign import WEIGHTS
from ...interface.parameters import Listing, Parameter
from ...interface.results import Column
from ...solvers.shared.graphs import members_of
from ..html import charts, maps, page, tables
from ..html.markup import number
from ..html.settings import settings_section
from .legends import change_shades, nurse_shades
from .made_up import made_up_notice
from .record import Assignment
from .summary import objective_summary
from .tables import measure_columns, nurse_columns, patient_columns, replay_columns

_MOST_LISTED = 300  # patients in a table; more are only offered as a file
_MOST_IN_LEGEND = 40  # nurses


def assignment_report(assignment: Assignment, listing: Listing, reporter: Reporter) -> str:
    """The report as one HTML page. It lists the weights that were used, whatever was typed."""
    loads, weights = nurse_columns(assignment), assignment.agency.problem.weights
    used: dict[Parameter, float] = dict(zip(WEIGHTS, map(float, weights), strict=True))
    listing = [(parameter, used.get(parameter, value)) for parameter, value in listing]
    shown = [column for column in loads if column.name not in ("new", "fte")]  # to fit a page
    headlines = (
        (tr("Patients"), len(assignment.plan)),
        (tr("Nurses"), len(assignment.agency.staff.ids)),
        (tr("Newly placed"), assignment.placed.sum()),
        (tr("Changing nurse"), assignment.changed.sum()),
        (tr("Outside their nurse's units"), (assignment.score.steps > 0).sum()),
    )
    return page.page(
        tr("Patients and nurses"),
        objective_summary(assignment.solution),
        page.headlines((label, number(int(count))) for label, count in headlines),
        page.warnings([*_made_up(assignment), *reporter.warnings]),
        _map(assignment),
        page.section(tr("Overloads"), *_overloads(assignment)),
        page.section(
            tr("Loads of the nurses"),
            _charts(assignment),
            tables.table(shown, {"visits": 0, "away": 0, "travel": 0, "trav_over": 0}),
            tables.save_links(tr("Loads of the nurses"), loads),
        ),
        page.section(tr("New and changed patients"), *_placements(assignment)),
        page.section(tr("How often to assign"), *_replay(assignment)),
        page.notes(reporter.guesses),
        settings_section(listing),
    )


def _made_up(assignment: Assignment) -> list[str]:
    flagged = "made_up" in assignment.agency.caseload.table
    return [made_up_notice()] if flagged else []


def _map(assignment: Assignment) -> Markup:
    """The patients by nurse. A report gets passed round, so no dot is at a patient's home."""
    territory, staff = assignment.agency.territory, assignment.agency.staff
    units = shapely.make_valid(territory.projection.flat(territory.shapes))
    members = members_of(staff.districts.of_units, len(staff.districts.names))
    districts = np.array([shapely.union_all(units[each]) for each in members])
    xy = shapely.get_coordinates(scattered(units, assignment.agency.problem.patients.unit))
    shades = nurse_shades(staff.ids)
    legend = [(shade.label, shade.colour) for shade in shades]
    return maps.draw_map(
        tr("Patients by nurse, each drawn at a random place in their unit"),
        [
            maps.Areas(units, outline="#b8c0c8", width=0.6),
            maps.Dots(xy, [shades[nurse].colour for nurse in assignment.plan]),
            maps.Areas(districts, labels=staff.districts.names),
        ],
        legend if len(legend) <= _MOST_IN_LEGEND else (),
    )


def _measures(columns: list[Column]) -> Markup:
    return tables.table(columns, {c.name: 2 for c in columns if c.kind == "float"})


def _overloads(assignment: Assignment) -> list[Markup]:
    meanings = (
        ("O1", tr("Visits, weighted by heaviness, above a nurse's fair share.")),
        ("O2", tr("Visits to the patients of a category above her fair number of them.")),
        ("O31, O32, O3+", tr("Visits one step, two steps and further from her own units.")),
    )
    blocks = [
        page.paragraph(tr("Each figure is the mean over the nurses of one type. Less is better.")),
        _measures(measure_columns(assignment)),
        page.definitions(meanings),
    ]
    if assignment.before and assignment.placed.any():
        blocks.append(page.paragraph(tr("'Before' counts only the patients who had a nurse.")))
    return blocks


def _charts(assignment: Assignment) -> Markup:
    stages = {
        tr("Visit load before"): assignment.before,
        tr("Visit load after"): assignment.score,
    }
    scores = {title: score for title, score in stages.items() if score}
    reach = max(float(score.visit_load.max()) for score in scores.values())
    drawn = (
        charts.bar_chart(
            title,
            assignment.agency.staff.ids,
            [charts.BarSeries(title, score.visit_load.tolist())],
            targets=score.visit_target.tolist(),
            reach=reach,
            half=len(scores) > 1,
        )
        for title, score in scores.items()
    )
    return page.side_by_side(*drawn) if len(scores) > 1 else next(drawn)


def _placements(assignment: Assignment) -> list[Markup]:
    rows = np.flatnonzero(assignment.placed | assignment.changed)
    if not len(rows):
        return []
    ids = Column("patient", "text", tr("Patient"), assignment.agency.caseload.ids)
    columns = [
        replace(column, values=[column.values[row] for row in rows])
        for column in (ids, *patient_columns(assignment))
    ]
    words = {shade.value: shade.label for shade in change_shades()}
    change = next(column for column in columns if column.name == "change")
    change.values = [words[value] for value in change.values]
    links = tables.save_links(tr("New and changed patients"), columns)
    return [tables.table(columns), links] if len(rows) <= _MOST_LISTED else [links]


def _replay(assignment: Assignment) -> list[Markup]:
    if not assignment.replayed:
        return []
    text = tr(
        "The loads at the end, had the new patients been assigned every so many days with the "
        "earlier ones fixed. Nobody changes nurse in this replay."
    )
    return [page.paragraph(text), _measures(replay_columns(assignment))]
