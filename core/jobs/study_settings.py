"""The settings that all studies have."""

from __future__ import annotations

from dataclasses import dataclass

from ..inputs.problem.settings import ProblemSettings
from ..inputs.solver_settings import SolverSettings
from ..interface.settings import Settings
from ..outputs.settings import StudyOutputs


@dataclass(frozen=True, kw_only=True)
class StudySettings(Settings):
    """A problem, how and where its runs are done, and which outputs are wanted."""

    problem: ProblemSettings
    solving: SolverSettings
    scheduler: str | None
    outputs: StudyOutputs
