"""The report of an assignment."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from markupsafe import Markup

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.territory.scatter import scattered
from ..interface.assign import ASSIGN
from ..interface.parameters import Values
from ..interface.results import Column
from ..solvers.shared.graphs import members_of
from . import nurses as present
from .html import charts, maps, page, tables
from .html.markup import number
from .html.settings import settings_section

_MOST_LISTED = 300
_MOST_IN_LEGEND = 40


def nurse_report(outcome: present.Assigned, values: Values, reporter: Reporter) -> str:
    loads, weights = present.nurse_columns(outcome), outcome.agency.problem.weights
    used = {f"WEIGHT_{name.upper()}": float(x) for name, x in weights._asdict().items()}
    shown = [column for column in loads if column.name not in ("new", "fte")]  # to fit a page
    headlines = (
        (tr("Patients"), len(outcome.plan)),
        (tr("Nurses"), len(outcome.agency.staff.ids)),
        (tr("Newly placed"), outcome.placed.sum()),
        (tr("Changing nurse"), outcome.changed.sum()),
        (tr("Outside their nurse's units"), (outcome.steps > 0).sum()),
    )
    return page.page(
        tr("Patients and nurses"),
        present.summary(outcome),
        page.headlines((label, number(int(count))) for label, count in headlines),
        page.warnings([*_made_up(outcome), *reporter.warnings]),
        _map(outcome),
        page.section(tr("Overloads"), *_overloads(outcome)),
        page.section(
            tr("Loads of the nurses"),
            _charts(outcome),
            tables.table(shown, {"visits": 0, "away": 0, "travel": 0, "trav_over": 0}),
            tables.save_links(tr("Loads of the nurses"), loads),
        ),
        page.section(tr("New and changed patients"), *_placements(outcome)),
        page.section(tr("How often to assign"), *_replay(outcome)),
        page.notes(reporter.guesses),
        settings_section(ASSIGN.paired({**values, **used})),
    )


def _made_up(outcome: present.Assigned) -> list[str]:
    flagged = "made_up" in outcome.agency.table
    return [tr("These nurses and patients are made up. None is a real person.")] * flagged


def _map(outcome: present.Assigned) -> Markup:
    """A report gets passed round, so no dot is at a patient's home."""
    territory, staff = outcome.agency.territory, outcome.agency.staff
    units = shapely.make_valid(territory.projection.flat(territory.shapes))
    members = members_of(staff.district, len(staff.districts))
    districts = np.array([shapely.union_all(units[each]) for each in members])
    xy = shapely.get_coordinates(scattered(units, outcome.agency.problem.patients.unit))
    legend = [(shade.label, shade.colour) for shade in outcome.shades]
    return maps.draw_map(
        tr("Patients by nurse, each drawn at a random place in their unit"),
        [
            maps.Areas(units, outline="#b8c0c8", width=0.6),
            maps.Dots(xy, [outcome.shades[nurse].colour for nurse in outcome.plan]),
            maps.Areas(districts, labels=staff.districts),
        ],
        legend if len(legend) <= _MOST_IN_LEGEND else (),
    )


def _measures(columns: list[Column]) -> Markup:
    return tables.table(columns, {c.name: 2 for c in columns if c.kind == "float"})


def _overloads(outcome: present.Assigned) -> list[Markup]:
    meanings = (
        ("O1", tr("Visits, weighted by heaviness, above a nurse's fair share.")),
        ("O2", tr("Visits to the patients of a category above her fair number of them.")),
        ("O31, O32, O3+", tr("Visits one step, two steps and further from her own units.")),
    )
    blocks = [
        page.paragraph(tr("Each figure is the mean over the nurses of one type. Less is better.")),
        _measures(present.measure_columns(outcome)),
        page.definitions(meanings),
    ]
    if outcome.before and outcome.placed.any():
        blocks.append(page.paragraph(tr("'Before' counts only the patients who had a nurse.")))
    return blocks


def _charts(outcome: present.Assigned) -> Markup:
    stages = {
        tr("Visit load before"): outcome.before,
        tr("Visit load after"): outcome.solution.score,
    }
    scores = {title: score for title, score in stages.items() if score}
    reach = max(float(score.visit_load.max()) for score in scores.values())
    drawn = (
        charts.bar_chart(
            title,
            outcome.agency.staff.ids,
            [charts.BarSeries(title, score.visit_load.tolist())],
            targets=score.visit_target.tolist(),
            reach=reach,
            half=len(scores) > 1,
        )
        for title, score in scores.items()
    )
    return page.side_by_side(*drawn) if len(scores) > 1 else next(drawn)


def _placements(outcome: present.Assigned) -> list[Markup]:
    rows = np.flatnonzero(outcome.placed | outcome.changed)
    if not len(rows):
        return []
    ids = Column("patient", "text", tr("Patient"), outcome.agency.ids)
    columns = [
        replace(column, values=[column.values[row] for row in rows])
        for column in (ids, *present.patient_columns(outcome))
    ]
    words = {"new": tr("New"), "changed": tr("Changes nurse")}
    columns[2].values = [words[change] for change in columns[2].values]
    links = tables.save_links(tr("New and changed patients"), columns)
    return [tables.table(columns), links] if len(rows) <= _MOST_LISTED else [links]


def _replay(outcome: present.Assigned) -> list[Markup]:
    if not outcome.replayed:
        return []
    text = tr(
        "The loads at the end, had the new patients been assigned every so many days with the "
        "earlier ones fixed. Nobody changes nurse in this replay."
    )
    return [page.paragraph(text), _measures(present.replay_columns(outcome))]
