"""Whether the engine's packages all load."""

from __future__ import annotations

from importlib import import_module

from ..common.errors import EngineError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..interface import JOBS
from ..interface.parameters import Values
from ..interface.results import Result

# Jobs import these only when they come to need them.
_LATE_IMPORTS = ("networkx", "ortools.sat.python.cp_model", "pyogrio", "scipy.optimize")


def run(values: Values, reporter: Reporter) -> Result:
    """Import every job, and raise `EngineError` if that fails."""
    try:
        for module in (*_LATE_IMPORTS, *(f"{__package__}.{job}" for job in JOBS)):
            import_module(module)
        from ..inputs.territory.corners import vertex_contiguity

        vertex_contiguity()
    except Exception as error:  # a damaged package can raise anything
        raise EngineError(
            tr("A package of the engine is missing or damaged ({why}).", why=error)
        ) from error
    return Result()
