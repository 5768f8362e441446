"""A plan on the road: days of visits are drawn in each district, and routed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..districting.score import Score
from ..districting.solution import Watch
from ..routing.router import Routes
from ..routing.sectors import sector_count, sectors_of
from ..routing.visits import Visits, base_of
from ..shared.arrays import Floats, Ints
from ..shared.driving import Places
from .pool import Pool, finished, stopped_too_soon
from .runs import Route

Draw = Callable[[Ints, int, np.random.Generator], Places]  # that many visits in those units

# The days' mean driving is steady to about 2 % once they hold this many visits between them.
_STEADY_VISITS = 800
_FEWEST_DAYS, _MOST_DAYS = 2, 60


class Day(NamedTuple):
    """A day to draw in one district."""

    district: int
    number: int
    visits: int
    draw: Draw
    seed: int

    def rng(self) -> np.random.Generator:
        """The source of its chance, from the start."""
        return np.random.default_rng([self.seed, self.district, self.number, 1])


class Round(NamedTuple):
    """One person's day, from the base and back to it."""

    visits: Ints  # in order, by their place in the draw
    driving_min: float
    total_min: float


@dataclass(frozen=True, eq=False)
class RoutedDay:
    """A day's figures. Where only sectors were routed, they are scaled to the whole day."""

    day: Day
    driving_min: float
    round_count: float
    too_long: Ints  # the unit of each visit that does not fit a working day even alone
    rounds: list[Round]  # those that were routed, if the day is one for the map


@dataclass(frozen=True, eq=False)
class RoadTest:
    """A plan with its routed days. Arrays hold one figure a district, and minutes the period's."""

    score: Score
    days: list[list[RoutedDay]]  # by district
    shown: list[RoutedDay]  # for the map
    unfinished: int

    @cached_property
    def visits(self) -> Floats:
        """The visits of the period."""
        return self.score.total(self.score.problem.units.visits)

    def _over_period(self, figure: Callable[[RoutedDay], float]) -> Floats:
        """Scaled by visits, so that it does not matter how many happened to be drawn."""
        drawn = [max(sum(each.day.visits for each in own), 1) for own in self.days]
        return self.visits * [sum(map(figure, own)) for own in self.days] / np.array(drawn)

    @cached_property
    def driving_min(self) -> Floats:
        """The time at the wheel."""
        return self._over_period(lambda each: each.driving_min)

    @cached_property
    def travel_min(self) -> Floats:
        """Driving, parking and walking."""
        return self.driving_min + self.visits * self.score.problem.travel.stop_min

    @cached_property
    def workload_min(self) -> Floats:
        """Care, indirect work and routed travel together."""
        return self.score.care_min + self.score.indirect_min + self.travel_min

    @property
    def fte(self) -> Floats:
        """The full-time people that the workload takes, with fractions."""
        travel = self.score.problem.travel
        return self.workload_min / (travel.day_min * travel.days)

    @property
    def rounds_a_day(self) -> Floats:
        """The mean number of rounds, some of which do not fill a day."""
        return self._over_period(lambda each: each.round_count) / self.score.problem.travel.days

    @cached_property
    def deviation_pct(self) -> Floats:
        """How far each workload is above its share of them all, in per cent of that."""
        return 100 * self.score.relative(self.workload_min)

    @property
    def furthest(self) -> int:
        """The district that deviates most, of those that are not oversize."""
        return int(np.where(self.score.oversize, -1, np.abs(self.deviation_pct)).argmax())

    @property
    def max_deviation_pct(self) -> float:
        """That district's deviation, without its sign."""
        return float(abs(self.deviation_pct[self.furthest]))


def route_days(
    score: Score,
    draw: Draw,
    draw_shown: Draw,
    count: int | None,
    seed: int,
    pool: Pool,
    watch: Watch,
) -> RoadTest:
    """Route `count` days in each district, or else enough for steady figures.

    The map gets each district's first day or, if `draw_shown` is another, a day drawn by that,
    which counts in no figure. After a stop the figures are those of the days that were finished.
    """
    counted = _days_to_draw(score, draw, count, seed)
    firsts = [day for day in counted if day.number == 0]
    shown = [day._replace(draw=draw_shown) for day in firsts]
    days = [*dict.fromkeys([*firsts, *shown, *counted])]  # what a stopped test needs comes first
    routed = [each for each in _routed(score, days, set(shown), pool, watch) if each]
    by_district: list[list[RoutedDay]] = [[] for _ in score.members]
    for each in routed:
        if each.day.draw == draw:
            by_district[each.day.district].append(each)
    if not all(by_district[day.district] for day in firsts):
        raise stopped_too_soon()
    on_map = [each for each in routed if each.rounds]
    return RoadTest(score, by_district, on_map, len(days) - len(routed))


def _days_to_draw(score: Score, draw: Draw, count: int | None, seed: int) -> list[Day]:
    """The first day of every district, then the second, and so on. A day has at least one visit."""
    problem, days = score.problem, []
    daily = score.total(problem.units.visits) / problem.travel.days
    chances = np.random.default_rng(seed).random(len(daily))
    for district in np.flatnonzero(daily).tolist():
        visits = max(daily[district], 1)
        own = count or int(np.clip(round(_STEADY_VISITS / visits), _FEWEST_DAYS, _MOST_DAYS))
        so_far = np.floor(chances[district] + visits * np.arange(own + 1)).astype(int)
        days += [Day(district, k, n, draw, seed) for k, n in enumerate(np.diff(so_far).tolist())]
    return sorted(days, key=lambda day: day.number)


class _Drawn(NamedTuple):
    """What is kept of a day while its sectors are routed."""

    shown: list[Ints]  # its sectors, if it is one for the map
    stays_min: list[Floats]  # by sector
    all_stays_min: float
    factor: float
    too_long: Ints


def _routed(
    score: Score, days: list[Day], shown: set[Day], pool: Pool, watch: Watch
) -> Iterator[RoutedDay | None]:
    """Each day's figures; None where a stop came first. A day is drawn only when its turn comes."""
    problem, day_min, drawn = score.problem, score.problem.travel.day_min, {}
    bases = {day.district: base_of(score, day.district) for day in shown}

    def runs() -> Iterator[Route]:
        for day in days:
            rng = day.rng()
            places = day.draw(score.members[day.district], day.visits, rng)
            visits = Visits(problem, bases[day.district], places)
            sectors, factor = sectors_of(visits, rng)
            drawn[day] = _Drawn(
                sectors if day in shown else [],
                [visits.stay_min[each] for each in sectors],
                visits.stay_min.sum(),
                factor,
                places.units[visits.trip_min + visits.stay_min > day_min],
            )
            for each in sectors:
                yield Route(visits.table_min(each), visits.stay_min[each], day_min)

    counts = [sector_count(day.visits) for day in days]
    results = map(finished, pool.perform(runs(), sum(counts), watch))
    for day, count in zip(days, counts, strict=True):
        found = [each.routes for each in islice(results, count) if each and each.routes]
        yield _summed(day, drawn[day], found) if len(found) == count else None


def _summed(day: Day, drawn: _Drawn, found: list[Routes]) -> RoutedDay:
    driving = sum(each.driving_min for each in found)
    count: float = sum(len(each.rounds) for each in found)
    if len(found) > 1 and (work := driving + sum(each.sum() for each in drawn.stays_min)):
        count *= (driving * drawn.factor + drawn.all_stays_min) / work
    rounds = [
        Round(sector[list(visits)], minutes, minutes + float(stays[list(visits)].sum()))
        for sector, stays, routes in zip(drawn.shown, drawn.stays_min, found, strict=False)
        for visits, minutes in zip(routes.rounds, routes.rounds_min, strict=True)
    ]
    return RoutedDay(day, driving * drawn.factor, count, drawn.too_long, rounds)
