"""Published rates of care, as starting values for an agency that has none of its own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple


class Rate(NamedTuple):
    """The visits that one person of a kind needs, and the minutes of each.

    `people` is the position, in `Rates.people`, of those who need these visits.
    """

    people: int
    visits: float
    minutes: float
    group: str = ""


class Rates(NamedTuple):
    """The rates of one publication, and the kinds of people that they are for.

    Where `total_visits` is set, the visits are only weights, which the source scales to it.
    """

    title: str
    source: str
    people: tuple[str, ...]
    rates: tuple[Rate, ...]
    total_visits: float | None = None

    def profiles(self, columns: Sequence[str]) -> list[Any]:
        """A value for PROFILES, given the column that counts each of `people`."""
        return [cell for rate in self.rates for cell in (columns[rate.people], *rate[1:])]


LIEGE = Rates(
    "By age and sex (Liège)",
    "F. Dogan (2023), A Heuristic Approach to the Home Healthcare Districting Problem in the "
    "Province of Liège, table 2. The weights are the author's estimates, scaled there to 3,000 "
    "visits a day for the province.",
    ("Men 0-19", "Men 20-64", "Men 65+", "Women 0-19", "Women 20-64", "Women 65+"),
    tuple(Rate(k, weight, 20) for k, weight in enumerate((0.02, 0.23, 0.25, 0.01, 0.18, 0.30))),
    total_visits=3000,
)

_CALI_INHABITANTS = 2_205_455
_CALI_ACTIVITIES = (  # visits a year, their mean minutes, and who makes them
    (45_950, 30, "auxiliary"),  # supply of medicines
    (5_240, 360, "auxiliary"),  # care for 6 hours
    (15_040, 720, "auxiliary"),  # for 12 hours
    (38_360, 1440, "auxiliary"),  # for 24 hours
    (12_530, 30, "nurse"),
    (6_590, 30, "doctor"),
    (176_360, 60, "therapist"),
    (2_180, 30, "specialist"),
)

CALI = Rates(
    "By activity and staff, for a year (Cali)",
    "E. V. Gutiérrez and C. J. Vidal (2015), A Home Health Care Districting Problem in a "
    "Rapid-Growing City, tables 2 and 6: a year's visits for eight activities, divided by the "
    "city's population in 2011.",
    ("Inhabitants",),
    tuple(
        Rate(0, visits / _CALI_INHABITANTS, minutes, staff)
        for visits, minutes, staff in _CALI_ACTIVITIES
    ),
)

PUBLISHED = (LIEGE, CALI)
