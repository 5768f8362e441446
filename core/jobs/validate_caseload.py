"""What the wizard says of the nurses and patients, by the readers that a run will use."""

from __future__ import annotations

from ..common.i18n import trn
from ..common.reporter import Reporter
from ..inputs.caseload.agency import read_agency
from ..inputs.caseload.settings import AgencySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..solvers.assignment.problem import NOBODY


def run(values: Values, reporter: Reporter) -> Result:
    """Count the nurses and the patients in one sentence, beside the warnings about them."""
    problem = read_agency(AgencySettings.of(values), reporter, on_the_map=Reporter()).problem
    finding = trn(
        "{nurses} and {patients}, of whom {count:,} has no nurse yet.",
        "{nurses} and {patients}, of whom {count:,} have no nurse yet.",
        int((problem.patients.current == NOBODY).sum()),
        nurses=trn("{count:,} nurse", "{count:,} nurses", len(problem.nurses)),
        patients=trn("{count:,} patient", "{count:,} patients", len(problem.patients)),
    )
    return Result(values={"FINDING": finding})
