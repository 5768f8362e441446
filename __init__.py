"""Care Districts: balanced, contiguous districts for home health care.

    plan = care_districts.design(communes, care_field="care_min", districts=8)
    plan.plot()

The library is loaded on first use, because QGIS imports this file without the engine's packages.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .core.common.about import VERSION

__version__ = VERSION
__all__ = [
    "CareDistrictsError",
    "InputError",
    "Outcome",
    "OutputError",
    "Plan",
    "alternatives",
    "assign",
    "compare",
    "counts",
    "demand",
    "design",
    "evaluate",
    "neighbours",
    "rounds",
    "run",
    "stress",
    "tradeoff",
    "traveltimes",
    "years",
]

if TYPE_CHECKING:  # for editors and type checkers, which do not follow `__getattr__`
    from .core.frontends.library import (
        CareDistrictsError,
        InputError,
        Outcome,
        OutputError,
        Plan,
        alternatives,
        assign,
        compare,
        counts,
        demand,
        design,
        evaluate,
        neighbours,
        rounds,
        run,
        stress,
        tradeoff,
        traveltimes,
        years,
    )
else:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .core.frontends import library

        return getattr(library, name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]


def classFactory(iface: Any) -> Any:  # noqa: N802 - the name that QGIS calls
    """Make the plugin, when QGIS loads it."""
    from .plugin import CareDistrictsPlugin

    return CareDistrictsPlugin(iface)
