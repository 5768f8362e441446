"""Hours and people as a planner reads them. However small, an amount never reads as nothing."""

from __future__ import annotations

import math

from .i18n import tr

HOURS_FROM_MIN = 120  # a time this long is given in hours
_NEGLIGIBLE = 1e-6  # what rounding leaves of a zero


def decimals_for(value: float) -> int:
    """One decimal or, below 1, as many as give two digits."""
    rounded = abs(float(f"{value:.2g}"))
    return 1 if not _NEGLIGIBLE < rounded < 1 else 1 - math.floor(math.log10(rounded))


def amount(value: float) -> str:
    """A number of hours, people or visits, without its unit."""
    return tr("{value:,.{decimals}f}", value=value, decimals=decimals_for(value))


def duration(minutes: float) -> str:
    """A time in hours or, below two, in minutes."""
    if minutes >= HOURS_FROM_MIN:
        return tr("{hours:,.1f} h", hours=minutes / 60)
    return in_minutes(minutes)


def in_minutes(minutes: float) -> str:
    """A time in minutes, however long."""
    if minutes >= 10:
        return tr("{minutes:,.0f} min", minutes=minutes)
    return tr("{minutes} min", minutes=amount(minutes))


def people(full_time: float) -> str:
    """A number of full-time people, with its fraction."""
    return tr("{people} people", people=amount(full_time))
