"""Care Districts: balanced, contiguous districts for home health care."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:  # noqa: N802 - the name that QGIS calls
    from .plugin import CareDistrictsPlugin

    return CareDistrictsPlugin(iface)
