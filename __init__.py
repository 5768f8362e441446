"""Care Districts: balanced, contiguous districts for home health care.

    plan = care_districts.design(communes, care_field="care_min", districts=8)
    plan.plot()

The library is loaded on first use, because QGIS imports this file without the engine's packages.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .core.common.about import VERSION

__version__ = VERSION

if TYPE_CHECKING:
    from .core.frontends.library import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if name not in __dir__():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(".core.frontends.library", __name__), name)

    def __dir__() -> list[str]:
        from .core.interface import ALGORITHMS

        errors = ("CareDistrictsError", "InputError", "OutputError")
        return [*globals(), *ALGORITHMS, *errors, "Outcome", "Plan", "run"]


def classFactory(iface: Any) -> Any:  # noqa: N802 - the name that QGIS calls
    from .plugin import CareDistrictsPlugin

    return CareDistrictsPlugin(iface)
