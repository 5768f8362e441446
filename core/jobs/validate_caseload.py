"""What the wizard says of the nurses and patients, by the readers that a run will use."""

from __future__ import annotations

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.caseload.agency import read_agency
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..solvers.assignment.problem import NOBODY


def run(values: Values, reporter: Reporter) -> Result:
    problem = read_agency(
        read_territory(TerritorySettings.of(values), Reporter()), values, reporter
    ).problem
    finding = tr(
        "{nurses:,} nurses and {patients:,} patients, of whom {new:,} have no nurse yet.",
        nurses=len(problem.nurses),
        patients=len(problem.patients),
        new=(problem.patients.current == NOBODY).sum(),
    )
    return Result(values={"FINDING": finding})
