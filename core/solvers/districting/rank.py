"""How plans compare, and which differences are only rounding."""

from __future__ import annotations

from typing import NamedTuple

# A limit is met when it is passed by no more than this share of itself: rounding is no breach.
SLACK = 1e-9
# Precision is never 0, since a figure of 0 comes out as 1e-25 on some systems.
LEAST_SCALE = 0.1


class Rank(NamedTuple):
    """A plan's figures in the order that they count. Lower is better."""

    breach: float  # of the hard rules: 0 where all are met
    worst_miss: float  # how far a district lies outside the tolerance, as a share of its target
    total_miss: float
    objective: float
    compactness: float  # the spread by straight lines, which breaks ties

    @property
    def is_valid(self) -> bool:
        """Whether the plan meets the hard rules and the tolerance."""
        return self.breach == self.worst_miss == 0


class HistoryRank(NamedTuple):
    """A `Rank` over several periods, in which fewer changes of district break a tie first."""

    breach: float
    worst_miss: float
    total_miss: float
    objective: float
    changes: float
    compactness: float


def better(rank: tuple[float, ...], other: tuple[float, ...]) -> bool:
    """Whether `rank` comes first, with differences that are only rounding taken as ties."""
    for mine, theirs in zip(rank, other, strict=True):
        if abs(mine - theirs) > precision(min(abs(mine), abs(theirs))):
            return mine < theirs
    return False


def precision(scale: float) -> float:
    """The largest difference that is only rounding, between figures of about this size."""
    return SLACK * (scale + LEAST_SCALE)
