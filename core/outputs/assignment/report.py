"""The report of an assignment: hours, changes, each nurse's page, and last the model's figures."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from ...common.i18n import tr
from ...common.reporter import Reporter
from ...inputs.demand.headings import holds_codes
from ...inputs.tables.provenance import provenance
from ...interface.assign import WEIGHTS
from ...interface.parameters import Listing, Parameter
from ...interface.results import Column
from ...solvers.assignment.problem import NOBODY
from ...solvers.caseloads.score import Score
from ..html import charts, page, tables
from ..html.markup import number
from ..html.settings import settings_section
from .hours import all_is_well, hour_columns, verdict
from .lists import anchor, nurses_pages
from .made_up import made_up_notice
from .record import Assignment
from .summary import changes_summary, objective_meaning, objective_summary
from .tables import change_columns, measure_columns, nurse_columns, of_rows, replay_columns

_MOST_LISTED = 300  # changes in a table; more are only offered as a file
_FEW_CHANGES = 20
_MOST_BARS = 45  # in one chart, which is printed on one sheet
_PAPER_LOADS = (
    "visits",
    "visit_load",
    "target",
    "visit_over",
    "case_over",
    "travel",
    "trav_over",
    "away",
)


def assignment_report(assignment: Assignment, listing: Listing, reporter: Reporter) -> str:
    """The report as one HTML page. It lists the weights that were used, whatever was typed."""
    weights = assignment.agency.problem.weights
    used: dict[Parameter, float] = dict(zip(WEIGHTS, map(float, weights), strict=True))
    listing = [(parameter, used.get(parameter, value)) for parameter, value in listing]
    objective = f"{objective_summary(assignment)} {objective_meaning(assignment)}"
    return page.page(
        tr("Patients and nurses"),
        _on_ids(assignment),
        page.verdict(verdict(assignment), is_good=all_is_well(assignment)),
        page.warnings([*_made_up(assignment), *reporter.warnings]),
        page.section(tr("Hours a week"), *_hours(assignment)),
        *_changes_and_lists(assignment),
        page.sheet("method", tr("How the assignment was judged"), page.paragraph(objective)),
        page.section(tr("Overloads"), *_overloads(assignment)),
        page.section(tr("How often to assign"), *_replay(assignment)),
        page.notes(reporter.guesses),
        settings_section(listing),
    )


def _on_ids(assignment: Assignment) -> str:
    if field := assignment.agency.settings.caseload.patient_field:
        if not holds_codes(assignment.agency.caseload.ids):
            return tr(
                "Patients appear as in the column {field}, which may hold their names. No map "
                "shows a home.",
                field=field,
            )
        return tr("Patients appear by id only, and no map shows a home.")
    if provenance(assignment.agency.caseload.table).file:
        return tr("Patients go by their row numbers in the spreadsheet, and no map shows a home.")
    return tr("Patients go by their row numbers (feature ids), and no map shows a home.")


def _made_up(assignment: Assignment) -> list[str]:
    flagged = "made_up" in assignment.agency.caseload.table
    return [made_up_notice()] if flagged else []


def _hours(assignment: Assignment) -> Iterator[Markup]:
    columns = hour_columns(assignment)
    links = [anchor(holder) for holder in range(len(assignment.holders))]
    yield from _charts(assignment)
    yield page.lists(tables.table(columns, {"load_pct": 0}, links=links))
    yield tables.save_links(tr("Hours a week"), columns)
    notes = [tr("Travel is an estimate. Records, meetings and breaks are not counted.")]
    if not assignment.agency.settings.by_minutes:
        notes.append(tr("This run shared out visits, cases and steps, and not hours."))
    if assignment.week_before and (assignment.week_before.plan == NOBODY).any():
        notes.append(tr("'Before' counts only the patients whom each nurse had."))
    yield page.paragraph(" ".join(notes))


def _charts(assignment: Assignment) -> Iterator[Markup]:
    staff, before = assignment.agency.staff, assignment.week_before
    weeks = {tr("Care and travel (h)"): assignment.week}
    if before and (before.plan != assignment.plan).any():
        weeks = {tr("Before (h)"): before, tr("After (h)"): assignment.week}
    hours, limits = staff.contracts.hours, staff.contracts.max_hours
    loads = [week.load_min / 60 for week in weeks.values()]
    reach = np.concatenate([*loads, hours, limits[np.isfinite(limits)]]).max()

    def chart(title: str, week: Score, rows: slice) -> Markup:
        return charts.bar_chart(
            title,
            list(map(assignment.name, staff.ids[rows])),
            [
                charts.BarSeries(tr("Care"), (week.care_min[rows] / 60).tolist()),
                charts.BarSeries(
                    tr("Travel"), (week.travel_min[rows] / 60).tolist(), charts.ORANGE
                ),
            ],
            targets=hours[rows].tolist(),
            target_name=tr("Contract"),
            limits=limits[rows].tolist(),
            notes=[tr("{x} %", x=number(100 * share)) for share in week.shares[rows]],
            reach=float(reach),
            half=len(weeks) > 1,
        )

    for start in range(0, len(hours), _MOST_BARS):
        rows = slice(start, start + _MOST_BARS)
        yield page.side_by_side(*(chart(title, week, rows) for title, week in weeks.items()))


def _changes_and_lists(assignment: Assignment) -> list[Markup | None]:
    """A few changes come before the nurses' pages, and a long table of them after."""
    title, blocks, lists = tr("What has changed"), _changes(assignment), nurses_pages(assignment)
    if assignment.is_given.sum() <= _FEW_CHANGES or assignment.placed.all():
        return [page.section(title, *blocks), *lists]
    return [*lists, page.sheet("changes", title, *blocks)]


def _changes(assignment: Assignment) -> Iterator[Markup]:
    yield page.paragraph(changes_summary(assignment))
    rows = np.flatnonzero(assignment.is_given)
    if not len(rows):
        return
    columns = of_rows(change_columns(assignment), rows)
    columns = [column for column in columns if any(x not in (None, "") for x in column.values)]
    is_short = len(rows) <= _MOST_LISTED
    if is_short and not assignment.placed.all():
        yield page.lists(tables.table(columns))
    else:
        yield page.paragraph(tr("They are in the nurses' lists."))
    yield tables.save_links(tr("New and changed patients"), columns, xlsx=is_short)


def _measures(columns: list[Column]) -> Markup:
    return tables.table(columns, {c.name: 2 for c in columns if c.kind == "float"})


def _overloads(assignment: Assignment) -> Iterator[Markup]:
    """The paper's figures. By minutes they are shown only where its categories apply."""
    agency = assignment.agency
    if agency.settings.by_minutes and not all(agency.problem.categories.names):
        return
    meanings = [
        ("O1", tr("Visits, weighted by heaviness, above a nurse's fair share.")),
        ("O2", tr("Visits to the patients of a category above her fair number of them.")),
    ]
    if assignment.has_steps.all():
        steps = tr("Visits one step, two steps and further from her own units.")
        meanings.append(("O31, O32, O3+", f"{steps} {tr('A step leads to the next unit.')}"))
    yield page.paragraph(
        tr(
            "These are the measures of Hertz and Lahrichi (2009), in visits a month. Each is the "
            "mean over the nurses of one type, and less is better. A nurse's fair share is her "
            "part of all that her type has, by her working time."
        )
    )
    columns = measure_columns(assignment)
    shown = (c for c in columns if assignment.has_steps.all() or not c.name.startswith("o3"))
    yield _measures([column for column in shown if column.kind != "text" or any(column.values)])
    yield page.definitions(meanings)
    if not agency.settings.by_minutes:
        loads = nurse_columns(assignment)
        listed = [column for column in loads if column.name in ("nurse", *_PAPER_LOADS)]
        yield tables.table(listed, {"visits": 0, "away": 0, "travel": 0, "trav_over": 0})
        yield tables.save_links(tr("Loads of the nurses"), loads)


def _replay(assignment: Assignment) -> list[Markup]:
    if not assignment.replayed:
        return []
    text = tr(
        "The loads at the end, had the new patients been assigned every so many days with the "
        "earlier ones fixed. Nobody changes nurse in this replay."
    )
    return [page.paragraph(text), _measures(replay_columns(assignment))]
