"""The settings that choose a solver and its amount of work."""

from __future__ import annotations

from dataclasses import dataclass

from ..interface.settings import Settings
from ..solvers.shared.options import Options, Solver


@dataclass(frozen=True, kw_only=True)
class SolverSettings(Settings):
    """How to solve, for districting and for assignment alike."""

    solver: Solver
    seed: int
    time_limit: float
    effort: float

    @property
    def options(self) -> Options:
        """The same, as the solvers take it."""
        return Options(self.solver, self.seed, self.time_limit or None, self.effort)
