"""The job of 'Make up a caseload': nurses and patients for a map of districts."""

from __future__ import annotations

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..common.reporter import Reporter
from ..inputs.caseload.bases import read_districts
from ..inputs.territory.links import pairs_of
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..interface.assign import CASELOAD
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.settings import Settings
from ..outputs.assignment.made_up import made_up_notice, made_up_result
from ..solvers.assignment.synthetic import synthetic_caseload


@dataclass(frozen=True, kw_only=True)
class MadeUpCaseloadSettings(Settings):
    """Every parameter of the algorithm."""

    territory: TerritorySettings
    district_field: str
    weight_field: str | None
    patient_count: int
    new_count: int
    seed: int
    output_nurses: bool


def run(values: Values, reporter: Reporter) -> Result:
    """Make up nurses for each district, and patients who follow the population."""
    settings = MadeUpCaseloadSettings.of(values)
    territory = read_territory(settings.territory, reporter)
    names, district = read_districts(territory, settings.district_field)
    field = settings.weight_field
    made = synthetic_caseload(
        district,
        pairs_of(territory.links),
        territory.map_xy,
        territory.amounts(field, empty=0) if field else np.ones(len(territory)),
        count=settings.patient_count,
        new=settings.new_count,
        seed=settings.seed,
    )
    reporter.info(made_up_notice())
    return made_up_result(made, territory, names, district, settings.seed)


def made_up_frames(given: Values) -> tuple[pd.DataFrame, gpd.GeoDataFrame]:
    """This job's nurses and patients, as `assign` takes them."""
    layers = run(CASELOAD.checked(given), Reporter()).layers
    nurses, patients = (
        pd.DataFrame({column.name: column.values for column in layers[name].columns})
        for name in ("OUTPUT_NURSES", "OUTPUT")
    )
    points = shapely.from_wkb(layers["OUTPUT"].shapes)
    return nurses, gpd.GeoDataFrame(patients, geometry=points, crs=given["INPUT"].crs)
