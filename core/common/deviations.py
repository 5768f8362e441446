"""A deviation as it is written beside its tolerance."""

from __future__ import annotations

_MOST_DECIMALS = 4


def decimals_beside(tolerance_pct: float, *deviations_pct: float) -> int:
    """One decimal, or as many as show which of the deviations miss the tolerance."""

    def misses(deviation_pct: float, decimals: int) -> bool:
        return round(abs(float(deviation_pct)), decimals) > round(tolerance_pct, _MOST_DECIMALS)

    return next(
        decimals
        for decimals in range(1, _MOST_DECIMALS + 1)
        if all(misses(each, decimals) == misses(each, _MOST_DECIMALS) for each in deviations_pct)
    )
