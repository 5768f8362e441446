"""What the wizard says of the nurses and patients, by the readers that a run will use."""

from __future__ import annotations

from ..assignment.problem import NOBODY
from ..interface.results import Result
from ..reading import Values
from ..reading.caseload import read_agency
from ..reading.territory import read_territory
from ..reporter import Reporter
from ..words import tr


def run(values: Values, reporter: Reporter) -> Result:
    problem = read_agency(read_territory(values, Reporter()), values, reporter).problem
    finding = tr(
        "{nurses:,} nurses and {patients:,} patients, of whom {new:,} have no nurse yet.",
        nurses=len(problem.nurses),
        patients=len(problem.patients),
        new=(problem.patients.current == NOBODY).sum(),
    )
    return Result(values={"FINDING": finding})
