"""A deviation as it is written beside its tolerance."""

from __future__ import annotations

_MOST_DECIMALS = 4


def decimals_beside(tolerance_pct: float, *deviations_pct: float) -> int:
    """One decimal, or as many as show on which side of the tolerance each deviation lies."""

    def side(deviation_pct: float, decimals: int) -> int:
        size = round(abs(float(deviation_pct)), decimals)
        limit = round(tolerance_pct, _MOST_DECIMALS)
        return (size > limit) - (size < limit)

    return next(
        decimals
        for decimals in range(1, _MOST_DECIMALS + 1)
        if all(side(each, decimals) == side(each, _MOST_DECIMALS) for each in deviations_pct)
    )
