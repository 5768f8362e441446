"""The settings that say what the units are, and which of them are neighbours."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from ...interface.settings import Settings


@dataclass(frozen=True, kw_only=True)
class UnitSettings(Settings):
    """The layer of units, and the fields that identify them."""

    input: pd.DataFrame  # in `demand` and `assign` it may be None, until hexagons are made
    id_field: str | None
    name_field: str | None


@dataclass(frozen=True, kw_only=True)
class TerritorySettings(UnitSettings):
    """The units, with their centres and the rules that make them neighbours."""

    unit_points: pd.DataFrame | None = None
    corners: bool
    snap: float
    link_detached: bool
    min_border: float
    barriers: pd.DataFrame | None
    add_links: pd.DataFrame | None
    remove_links: pd.DataFrame | None
    links: pd.DataFrame | None
    gal: str | None
