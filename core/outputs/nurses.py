"""An assignment as layers and tables. Patients appear by their ids alone."""

from __future__ import annotations

import colorsys
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from ..common.i18n import aligned, tr
from ..common.reporter import Reporter
from ..inputs.caseload.agency import Agency
from ..inputs.caseload.nurses import written_ids
from ..inputs.tables import fields
from ..inputs.tables.frames import own_columns
from ..inputs.tables.provenance import provenance
from ..interface.results import Column, OutputLayer, Shade, Style
from ..solvers.assignment.problem import FULL_TIME, NOBODY
from ..solvers.assignment.score import Score
from ..solvers.assignment.search.run import alternatives
from ..solvers.assignment.solve import Solution
from ..solvers.shared.arrays import Bools, Floats, Ints
from .colours import PALETTE


@dataclass(frozen=True)
class Assigned:
    agency: Agency
    solution: Solution
    before: Score | None  # of the patients who had a nurse
    replayed: dict[int, Score]

    @property
    def plan(self) -> Ints:
        return self.solution.score.plan

    @property
    def placed(self) -> Bools:
        return self.agency.problem.patients.current == NOBODY

    @property
    def changed(self) -> Bools:
        return ~self.placed & (self.plan != self.agency.problem.patients.current)

    @property
    def steps(self) -> Floats:
        problem = self.agency.problem
        return problem.nurses.steps[self.plan, problem.patients.unit]

    @cached_property
    def runners_up(self) -> tuple[list[str | None], list[float | None]]:
        """The next-best nurse and her cost, for each patient who was given a nurse in this run."""
        nurses, rises = alternatives(self.agency.problem, self.plan)
        shown = (nurses != NOBODY) & ((self.agency.problem.held == NOBODY) | self.changed)
        ids = self.agency.staff.ids
        return (
            [ids[nurse] if show else None for nurse, show in zip(nurses, shown, strict=True)],
            [float(rise) if show else None for rise, show in zip(rises, shown, strict=True)],
        )

    @cached_property
    def shades(self) -> list[Shade]:
        """A colour for each nurse. Past the palette, hues follow the golden angle."""
        ids = self.agency.staff.ids
        colours = list(PALETTE)
        if len(ids) > len(colours):
            tones = [(k * 0.382 % 1, (0.45, 0.7, 0.3)[k % 3], 0.8) for k in range(len(ids))]
            rgb = np.rint(np.array([colorsys.hls_to_rgb(*tone) for tone in tones]) * 255)
            colours = [f"#{bytes(row.astype(np.uint8)).hex()}" for row in rgb]
        return [Shade(key, key, colour) for key, colour in zip(ids, colours, strict=False)]


def summary(outcome: Assigned) -> str:
    solution = outcome.solution
    if solution.status == "optimal":
        return tr("Objective {x:,.1f}, proved the least possible.", x=solution.score.objective)
    if solution.lower_bound is None:
        return tr("Objective {x:,.1f}, the least found.", x=solution.score.objective)
    return tr(
        "Objective {x:,.1f}, the least found. No assignment is below {bound:,.1f}.",
        x=solution.score.objective,
        bound=np.floor(solution.lower_bound * 10) / 10,
    )


def log(outcome: Assigned, reporter: Reporter) -> None:
    tables = [measure_columns(outcome)] + [replay_columns(outcome)] * bool(outcome.replayed)
    for columns in tables:
        cells = (
            [tr("{x:,.2f}", x=x) if isinstance(x, float) else str(x or "") for x in column.values]
            for column in columns
        )
        rows = [list(row) for row in zip(*cells, strict=True)]
        reporter.table(aligned([column.alias for column in columns], rows))
    reporter.info(
        tr(
            "Patients: {total:,}. Newly placed: {placed:,}. Changing nurse: {changed:,}.",
            total=len(outcome.plan),
            placed=outcome.placed.sum(),
            changed=outcome.changed.sum(),
        )
    )
    reporter.info(summary(outcome))


def patient_columns(outcome: Assigned) -> list[Column]:
    ids, (others, rises) = outcome.agency.staff.ids, outcome.runners_up
    change = np.select([outcome.placed, outcome.changed], ["new", "changed"], "kept")
    return [
        Column("assigned", "text", tr("Assigned nurse"), [ids[nurse] for nurse in outcome.plan]),
        Column("change", "text", tr("New, changed or kept"), change.tolist()),
        Column("steps", "float", tr("Steps from her own units"), outcome.steps.tolist()),
        Column("next_nurse", "text", tr("Next-best nurse"), others),
        Column("next_cost", "float", tr("Rise in the objective with her"), rises),
    ]


def patients_layer(outcome: Assigned) -> OutputLayer:
    agency, table = outcome.agency, outcome.agency.table
    order = np.argsort(agency.rows)
    columns = patient_columns(outcome)
    for column in columns:
        column.values = [column.values[patient] for patient in order]
    changes = [
        Shade("new", tr("New"), PALETTE[4]),
        Shade("changed", tr("Changes nurse"), PALETTE[5]),
        Shade("kept", tr("Keeps her nurse"), "#dddddd"),
    ]
    layer = OutputLayer(tr("Patients by nurse"), columns)
    if not isinstance(table, gpd.GeoDataFrame):
        layer.geometry = "Point"
        layer.shapes = shapely.to_wkb(agency.points[order], hex=True).tolist()
    if provenance(table).file:
        own = [_copied(table, name) for name in own_columns(table)]
        taken = {column.name.casefold() for column in own}
        for column in columns:
            name, copy = column.name, 1
            while column.name in taken:
                copy += 1
                column.name = f"{name}_{copy}"
        layer.columns = own + columns
    else:
        layer.extends, layer.rows = "PATIENTS", list(range(len(table)))
    layer.styles = [
        Style(tr("Nurses"), columns[0].name, outcome.shades, width=0.1),
        Style(tr("Changes"), columns[1].name, changes, width=0.1),
    ]
    return layer


def _copied(table: Any, name: str) -> Column:
    """A column of a table file, as text: nothing is lost, not even a leading zero."""
    own = "fid_1" if name.casefold() == "fid" else name  # a GeoPackage's key
    return Column(own, "text", name, [text or None for text in fields.texts(table, name)])


def nurse_columns(outcome: Assigned) -> list[Column]:
    agency, score = outcome.agency, outcome.solution.score
    nurses, staff = agency.problem.nurses, agency.staff
    types = [agency.problem.categories.types[kind] for kind in nurses.type]
    districts = [
        written_ids(staff.districts[k] for k in np.unique(staff.district[units]))
        for units in staff.own_units
    ]
    counts = score.patients.sum(axis=1).astype(int)
    new = np.bincount(outcome.plan[outcome.placed], minlength=len(nurses))
    figures = (
        ("fte", tr("Share of full time"), nurses.share / FULL_TIME),
        ("visits", tr("Visits"), score.visits.sum(axis=1)),
        ("visit_load", tr("Visit load"), score.visit_load),
        ("target", tr("Fair share"), score.visit_target),
        ("visit_over", tr("Visit overload"), score.visit_over),
        ("case_over", tr("Case overload"), score.case_over),
        ("travel", tr("Travel load"), score.travel_load),
        ("trav_over", tr("Travel overload"), score.travel_over),
        ("away", tr("Visits away"), score.away.sum(axis=1)),
    )
    return [
        Column("nurse", "text", tr("Nurse"), staff.ids),
        Column("type", "text", tr("Type"), types),
        Column("district", "text", tr("District"), districts),
        Column("patients", "int", tr("Patients"), counts.tolist()),
        Column("new", "int", tr("New"), new.tolist()),
        *(Column(name, "float", alias, values.tolist()) for name, alias, values in figures),
    ]


def trips_layer(outcome: Assigned) -> OutputLayer:
    agency, territory = outcome.agency, outcome.agency.territory
    patients, staff = agency.problem.patients, agency.staff
    away = np.flatnonzero(outcome.steps > 0)
    lines = []
    for patient in away:
        own = staff.own_units[outcome.plan[patient]]
        km = np.linalg.norm(
            territory.points[own] - territory.points[patients.unit[patient]], axis=1
        )
        ends = [territory.anchors[own[km.argmin()]], agency.points[patient].coords[0][:2]]
        lines.append(shapely.LineString(ends).wkb_hex)
    columns = [
        Column("patient", "text", tr("Patient"), [agency.ids[patient] for patient in away]),
        Column("nurse", "text", tr("Nurse"), [staff.ids[nurse] for nurse in outcome.plan[away]]),
        Column("visits", "float", tr("Visits a month"), patients.visits[away].tolist()),
        Column("steps", "float", tr("Steps from her own units"), outcome.steps[away].tolist()),
    ]
    style = Style(tr("Nurses"), "nurse", outcome.shades, width=0.5)
    return OutputLayer(tr("Visits outside own units"), columns, "LineString", lines, styles=[style])


def measure_columns(outcome: Assigned) -> list[Column]:
    """The O measures before and after."""
    stages = {tr("Before"): outcome.before, tr("After"): outcome.solution.score}
    scores = {stage: score for stage, score in stages.items() if score}
    return _measures(outcome, Column("stage", "text", tr("When"), []), scores)


def replay_columns(outcome: Assigned) -> list[Column]:
    columns = _measures(outcome, Column("days", "int", tr("Days"), []), outcome.replayed)
    objectives = [outcome.replayed[days].objective for days in columns[1].values]
    return [*columns, Column("objective", "float", tr("Objective"), objectives)]


def _measures(outcome: Assigned, key: Column, scores: dict[Any, Score]) -> list[Column]:
    """One row for each type of nurse and score."""
    problem = outcome.agency.problem
    categories = enumerate(problem.categories.names, 1)
    columns = [
        Column("type", "text", tr("Type"), []),
        key,
        Column("o1", "float", "O1", []),
        *(Column(f"o2_{k}", "float", f"O2 ({name})", []) for k, name in categories),
        Column("o31", "float", "O31", []),
        Column("o32", "float", "O32", []),
        Column("o3_plus", "float", "O3+", []),
    ]
    for kind in np.unique(problem.nurses.type):
        for label, score in scores.items():
            visits, cases, away = score.measures(kind)
            row = [problem.categories.types[kind], label, visits, *cases.tolist(), *away.tolist()]
            for column, cell in zip(columns, row, strict=True):
                column.values.append(cell)
    return columns
