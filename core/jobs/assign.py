"""A nurse for every patient."""

from __future__ import annotations

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.caseload.agency import read_agency
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import OutputLayer, Result
from ..outputs import nurses as present
from ..outputs.nurse_report import nurse_report
from ..solvers.assignment.problem import NOBODY
from ..solvers.assignment.replay import replay
from ..solvers.assignment.score import score
from ..solvers.assignment.solve import solve
from ..solvers.shared.options import Options, Solver


def run(values: Values, reporter: Reporter) -> Result:
    agency = read_agency(read_territory(TerritorySettings.of(values), reporter), values, reporter)
    problem, current = agency.problem, agency.problem.patients.current
    options = Options(
        Solver(values["SOLVER"]), values["SEED"], values["TIME_LIMIT"] or None, values["EFFORT"]
    )
    if values["REPLAY"] and options.seconds:
        options = options.part(0.5)
    if options.solver == Solver.EXACT and problem.weights.cases:
        reporter.warn(
            tr(
                "The exact solver leaves out the case load, so it gives only a bound. For a proof, "
                "set the weight of case load to 0."
            )
        )
    solution = solve(problem, options, reporter)
    replayed = replay(problem, agency.arrival, options, reporter) if values["REPLAY"] else {}
    known = current != NOBODY
    before = score(problem.only(known), current[known]) if known.any() else None
    outcome = present.Assigned(agency, solution, before, replayed)
    present.log(outcome, reporter)

    result = Result(layers={"OUTPUT": present.patients_layer(outcome)})
    if values["OUTPUT_NURSES"]:
        result.layers["OUTPUT_NURSES"] = OutputLayer(
            tr("Loads of the nurses"), present.nurse_columns(outcome)
        )
    if values["OUTPUT_TRIPS"]:
        result.layers["OUTPUT_TRIPS"] = present.trips_layer(outcome)
    if values["OUTPUT_REPLAY"]:
        result.layers["OUTPUT_REPLAY"] = OutputLayer(
            tr("Comparison of intervals"), present.replay_columns(outcome)
        )
    if values["REPORT"]:
        result.files["REPORT"] = nurse_report(outcome, values, reporter)
    result.values = {
        "STATUS": solution.status,
        "OBJECTIVE": solution.score.objective,
        "LOWER_BOUND": solution.lower_bound,
        "PLACED": int(outcome.placed.sum()),
        "CHANGED": int(outcome.changed.sum()),
    }
    return result
