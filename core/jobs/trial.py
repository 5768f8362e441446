"""Whether the engine calculates: each solver shares out nine loads, which can be done exactly."""

from __future__ import annotations

import geopandas as gpd
import shapely
from ortools.sat.python import cp_model

from ..common.errors import EngineError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..interface.districts import DESIGN
from ..interface.parameters import Values
from ..interface.results import Result
from ..solvers.shared.options import Solver
from . import design
from .values import checked

_DISTRICTS, _DEGREES = 3, 0.01
_CARE = (10, 20, 70, 31, 33, 36, 5, 47, 48)  # three rows of squares, each with 100


def run(values: Values, reporter: Reporter) -> Result:
    """Raise `EngineError` unless both solvers find the even split."""
    if _range_by_search() != 0 or _range_by_cp_sat() != 0:
        raise EngineError(tr("The engine gave a wrong answer to a small model."))
    return Result()


def _range_by_search() -> float:
    """The whole way from polygons to a plan."""
    corners = [(_DEGREES * (k % 3), _DEGREES * (k // 3)) for k in range(len(_CARE))]
    squares = [shapely.box(x, y, x + _DEGREES, y + _DEGREES) for x, y in corners]
    units = gpd.GeoDataFrame({"care": _CARE}, geometry=squares, crs="EPSG:4326")
    model = {"CARE_FIELD": "care", "DISTRICTS": _DISTRICTS, "TRAVEL": 0, "TOLERANCE": 0.1}
    search = {"SOLVER": int(Solver.SEARCH), "EFFORT": 0.1}
    values = checked(DESIGN, {"INPUT": units, **model, **search})
    return design.run(values, Reporter()).values["RANGE"]


def _range_by_cp_sat() -> float:
    """Called directly, because `design` leaves CP-SAT out where a simple bound is proof enough."""
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    joins = [[model.new_bool_var("") for _ in _CARE] for _ in range(_DISTRICTS)]
    least, most = (model.new_int_var(0, sum(_CARE), name) for name in ("least", "most"))
    for of_unit in zip(*joins, strict=True):
        model.add_exactly_one(of_unit)
    for of_district in joins:
        workload = cp_model.LinearExpr.weighted_sum(of_district, _CARE)
        model.add(least <= workload)
        model.add(workload <= most)
    model.minimize(most - least)
    solver.parameters.num_workers = 2  # an old C++ runtime fails where threads lock
    return solver.objective_value if solver.solve(model) == cp_model.OPTIMAL else float("inf")
