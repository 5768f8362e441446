"""One day's visits as rounds from a base, by OR-Tools' routing library.

Clarke and Wright's savings give several first solutions, and the best are improved until no move
helps. That takes neither a clock nor chance, so the same day always gets the same rounds.
"""

from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp
from ortools.constraint_solver.routing_enums_pb2 import FirstSolutionStrategy
from ortools.util.optional_boolean_pb2 import BOOL_FALSE, BOOL_TRUE

from ..shared.arrays import Floats

Rounds = tuple[tuple[int, ...], ...]

_TICKS_A_MINUTE = 600  # the library counts in whole numbers
_SHAPES = (1.0, 1.4, 0.7, 1.8, 1.2, 0.4)  # the weight in a saving of the way between two visits
_IMPROVED_VISITS = 300  # first solutions are improved while their visits add up to less
# The library's other moves gain little here, and some of them stop by the clock.
_MOVES = ("use_relocate", "use_exchange", "use_cross", "use_two_opt", "use_or_opt")


@dataclass(frozen=True)
class Routes:
    """A day's rounds, each as its visits in order, counted from 0, and the driving of each.

    A visit that does not fit a working day even alone has a round of its own, and is `too_long`.
    """

    rounds: Rounds
    rounds_min: tuple[float, ...]
    too_long: tuple[int, ...]

    @property
    def driving_min(self) -> float:
        """The driving of all rounds."""
        return sum(self.rounds_min)


def route(
    minutes: Floats, visit_min: Floats, day_min: float, stop: threading.Event | None = None
) -> Routes:
    """Rounds that make every visit with little driving, each within `day_min`.

    `minutes` has the base in row and column 0, and then the visits. A `stop` ends the improving.
    """
    ticks = np.rint(minutes * _TICKS_A_MINUTE).astype(np.int64)
    stays = np.rint(np.append(0, visit_min) * _TICKS_A_MINUTE).astype(np.int64)
    day = round(day_min * _TICKS_A_MINUTE)
    fits = (ticks[0] + stays + ticks[:, 0] <= day)[1:]
    visits, too_long = np.flatnonzero(fits).tolist(), np.flatnonzero(~fits).tolist()
    rounds: Rounds = ()
    if visits:
        places = np.flatnonzero(np.append(True, fits))
        ticks = ticks[np.ix_(places, places)]
        library = _Library(ticks.tolist(), (ticks + stays[places, None]).tolist(), day)
        rounds = library.best(stop or threading.Event())
    rounds = (*(tuple(visits[k] for k in each) for each in rounds), *((k,) for k in too_long))
    paths = (np.array([-1, *each, -1]) + 1 for each in rounds)
    driving = tuple(float(minutes[path[:-1], path[1:]].sum()) for path in paths)
    return Routes(rounds, driving, tuple(too_long))


@dataclass(frozen=True)
class _Library:
    """The library's models of a day on which each visit fits. Solutions come with their cost."""

    driving: list[list[int]]
    working: list[list[int]]  # with the stay before setting out
    day: int

    def best(self, stop: threading.Event) -> Rounds:
        """The shortest rounds that come of improving the best first solutions."""
        starts = sorted({self._savings(shape) for shape in _SHAPES})
        kept = starts[: max(_IMPROVED_VISITS // len(self.driving), 1)]
        return min(self._improved(rounds, stop) for _, rounds in kept)[1]

    def _savings(self, shape: float) -> tuple[int, Rounds]:
        manager, model = self._model(len(self.driving) - 1)  # a round for each visit always fits
        search = _search()
        search.savings_parameters.arc_coefficient = shape
        search.solution_limit = 1
        return _read(manager, model, model.SolveWithParameters(search))

    def _improved(self, rounds: Rounds, stop: threading.Event) -> tuple[int, Rounds]:
        manager, model = self._model(len(rounds) + 1)
        search, solver = _search(), model.solver()
        # The library holds the GIL. Only while it calls back can another thread set `stop`.
        model.AddAtSolutionCallback(lambda: stop.is_set() and solver.FinishCurrentSearch())
        model.CloseModelWithParameters(search)
        routes = [[manager.NodeToIndex(visit + 1) for visit in each] for each in rounds]
        start = model.ReadAssignmentFromRoutes(routes, True)
        return _read(manager, model, model.SolveFromAssignmentWithParameters(start, search))

    def _model(self, rounds: int) -> tuple[Any, Any]:
        manager = pywrapcp.RoutingIndexManager(len(self.driving), rounds, 0)
        model = pywrapcp.RoutingModel(manager)
        model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(self.driving))
        model.AddDimension(model.RegisterTransitMatrix(self.working), 0, self.day, True, "day")
        return manager, model


def _search() -> Any:
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = FirstSolutionStrategy.PARALLEL_SAVINGS
    moves = search.local_search_operators
    for move in moves.DESCRIPTOR.fields_by_name:
        setattr(moves, move, BOOL_TRUE if move in _MOVES else BOOL_FALSE)
    return search


def _read(manager: Any, model: Any, solution: Any) -> tuple[int, Rounds]:
    rounds = []
    for vehicle in range(model.vehicles()):
        visits, index = [], model.Start(vehicle)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            visits.append(manager.IndexToNode(index) - 1)
        if visits:
            rounds.append(tuple(visits))
    return solution.ObjectiveValue(), tuple(rounds)
