"""The job of 'Assign patients to nurses': a nurse for every patient."""

from __future__ import annotations

from base64 import b64encode
from dataclasses import dataclass

import numpy as np

from ..common.i18n import tr, trn
from ..common.reporter import Reporter
from ..inputs.caseload.agency import Agency, read_agency
from ..inputs.caseload.settings import AgencySettings
from ..inputs.solver_settings import SolverSettings
from ..interface.assign import ASSIGN, WEIGHTS
from ..interface.parameters import Listing, Values
from ..interface.results import OutputLayer, Result
from ..interface.settings import Settings
from ..outputs.assignment.layers import patients_layer, trips_layer
from ..outputs.assignment.record import Assignment
from ..outputs.assignment.report import assignment_report
from ..outputs.assignment.shortage import check_limits
from ..outputs.assignment.summary import log_assignment
from ..outputs.assignment.tables import nurse_columns, replay_columns
from ..outputs.assignment.workbook import assignment_workbook
from ..outputs.made_units import on_made_units
from ..solvers.assignment.problem import NOBODY
from ..solvers.assignment.replay import replay
from ..solvers.assignment.search.run import alternatives
from ..solvers.assignment.solve import solve
from ..solvers.caseloads import solve as minutes
from ..solvers.caseloads.search.run import alternatives as alternatives_in_minutes
from ..solvers.caseloads.warm import warm
from ..solvers.shared.deadline import Deadline
from ..solvers.shared.options import Options, Solver
from .two_tables import check_two_tables

# The settings that the report of the other model leaves out.
_ONLY_BY_STEPS = ("PRIORITY", "REPLAY", "CROSSING", *(weight.name for weight in WEIGHTS))
_ONLY_BY_MINUTES: tuple[str, ...] = ("EVENNESS", "GUESS_COLUMNS")
_TIME_TO_ASSIGN = 0.9  # of a limit. The rest is for finding the next-best nurses


@dataclass(frozen=True, kw_only=True)
class AssignSettings(Settings):
    """Every parameter of the algorithm."""

    agency: AgencySettings
    solving: SolverSettings
    output_nurses: bool
    output_trips: bool
    output_replay: bool
    report: bool
    workbook: bool


def run(values: Values, reporter: Reporter) -> Result:
    """Read the nurses and the patients, assign them, and present the outputs that are wanted."""
    settings, listing = AssignSettings.of(values), ASSIGN.paired(values)
    check_two_tables(settings.agency)
    agency, options = read_agency(settings.agency, reporter), settings.solving.options
    assign = _by_minutes if settings.agency.by_minutes else _by_steps
    assignment = assign(agency, options, reporter)
    if count := np.isnan(assignment.alternatives.rises).sum():
        reporter.warn(
            trn(
                "The run ended before the next-best nurse was found for {count:,} patient. For "
                "that, allow more time.",
                "The run ended before the next-best nurse was found for {count:,} patients. For "
                "that, allow more time.",
                count,
            )
        )
    result = _present(assignment, settings, listing, reporter)
    if settings.agency.territory.input is None:
        hexagons = agency.territory.layer
        result.layers = {
            name: on_made_units(each, hexagons) for name, each in result.layers.items()
        }
    return result


def _by_minutes(agency: Agency, options: Options, reporter: Reporter) -> Assignment:
    if options.seconds:
        warm()  # or a short limit might end while the kernels load, before a first assignment
    week, deadline = agency.week, Deadline(options, reporter.stop)
    solution = minutes.solve(week, deadline.share(_TIME_TO_ASSIGN), reporter)
    plan = solution.score.plan
    check_limits(agency, solution.score, reporter)
    if options.solver == Solver.EXACT and solution.lower_bound is None:
        reporter.warn(
            tr(
                "With over {count:,} possible pairs of a patient and a nurse, the exact solver is "
                "left out, so there is no bound.",
                count=minutes.MOST_PAIRS,
            )
        )
    is_new = (week.held == NOBODY) | (plan != week.held)
    wanted = np.flatnonzero(is_new & (plan != NOBODY))
    next_best = alternatives_in_minutes(week, plan, wanted, deadline)
    return Assignment(agency, solution, next_best, {})


def _by_steps(agency: Agency, options: Options, reporter: Reporter) -> Assignment:
    problem, arrivals = agency.problem, agency.arrivals
    deadline = Deadline(options, reporter.stop)
    if options.solver == Solver.EXACT and problem.weights.cases:
        reporter.warn(
            tr(
                "The exact solver leaves out the case load, so it gives only a bound. For a proof, "
                "set the weight of case load to 0."
            )
        )
    share = _TIME_TO_ASSIGN if arrivals is None else _TIME_TO_ASSIGN / 2
    solution = solve(problem, deadline.share(share), reporter)
    next_best = alternatives(problem, solution.score.plan, deadline)
    replayed = {} if arrivals is None else replay(problem, arrivals, deadline.share(), reporter)
    return Assignment(agency, solution, next_best, replayed)


def _present(
    assignment: Assignment, settings: AssignSettings, listing: Listing, reporter: Reporter
) -> Result:
    log_assignment(assignment, reporter)
    layers, files, binaries = {"OUTPUT": patients_layer(assignment)}, {}, {}
    if settings.output_nurses:
        layers["OUTPUT_NURSES"] = OutputLayer(tr("Loads of the nurses"), nurse_columns(assignment))
    if settings.output_trips:
        layers["OUTPUT_TRIPS"] = trips_layer(assignment)
    if settings.output_replay:
        columns = replay_columns(assignment)
        layers["OUTPUT_REPLAY"] = OutputLayer(tr("Comparison of intervals"), columns)
    if settings.report:
        unused = _ONLY_BY_STEPS if settings.agency.by_minutes else _ONLY_BY_MINUTES
        unused += ("BORDERS",) * (settings.agency.staff.district_field is None)
        listing = [each for each in listing if each[0].name not in unused]
        files["REPORT"] = assignment_report(assignment, listing, reporter)
    if settings.workbook:
        binaries["WORKBOOK"] = b64encode(assignment_workbook(assignment)).decode()
    figures = {
        "STATUS": assignment.solution.status,
        "OBJECTIVE": assignment.solution.score.objective,
        "LOWER_BOUND": assignment.solution.lower_bound,
        "PLACED": int(assignment.placed.sum()),
        "CHANGED": int(assignment.changed.sum()),
        "COVERED": int(assignment.covered.sum()),
        "SURPLUS": int(assignment.in_surplus.sum()),
    }
    return Result(layers=layers, files=files, values=figures, binaries=binaries)
