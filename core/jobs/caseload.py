"""Made-up nurses and patients for a map of districts."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.caseload.nurses import read_districts, written_ids
from ..inputs.territory.links import pairs_of
from ..inputs.territory.read import read_territory
from ..inputs.territory.scatter import scattered
from ..inputs.territory.settings import TerritorySettings
from ..interface.assign import CASELOAD
from ..interface.parameters import Values
from ..interface.results import Column, OutputLayer, Result
from ..solvers.assignment.caseload import make_caseload
from ..solvers.assignment.problem import NOBODY, PUBLISHED


def run(values: Values, reporter: Reporter) -> Result:
    territory = read_territory(TerritorySettings.of(values), reporter)
    names, district = read_districts(territory, values["DISTRICT_FIELD"])
    field = values["WEIGHT_FIELD"]
    made = make_caseload(
        district,
        pairs_of(territory.links),
        territory.map_xy,
        territory.amounts(field, empty=0) if field else np.ones(len(territory)),
        count=values["PATIENT_COUNT"],
        new=values["NEW_COUNT"],
        seed=values["SEED"],
    )
    patients, types = made.problem.patients, [PUBLISHED.types[k] for k in made.problem.nurses.type]
    ids = [f"{kind[0].upper()}{types[:k].count(kind) + 1:02}" for k, kind in enumerate(types)]
    own = [written_ids(territory.ids[unit] for unit in units) for units in made.own_units]
    nurses = [
        Column("nurse", "text", tr("Nurse"), ids),
        Column("type", "text", tr("Type"), types),
        Column("district", "text", tr("District"), [names[district[u[0]]] for u in made.own_units]),
        Column("units", "text", tr("Own units"), own),
        Column("fte", "float", tr("Share of full time"), [1.0] * len(ids)),
    ]
    current = [None if nurse == NOBODY else ids[nurse] for nurse in patients.current]
    arrivals = [f"2024-07-{day:02}" if day else None for day in made.arrival]
    people = [
        Column("patient", "text", tr("Patient"), [f"P{k + 1:04}" for k in range(len(patients))]),
        Column("category", "int", tr("Category"), (patients.category + 1).tolist()),
        Column("visits", "int", tr("Visits a month"), patients.visits.astype(int).tolist()),
        Column("unit", "text", tr("Unit"), [territory.ids[unit] for unit in patients.unit]),
        Column("nurse", "text", tr("Current nurse"), current),
        Column("arrival", "text", tr("Arrival"), arrivals),
    ]
    for columns in (nurses, people):
        columns.append(Column("made_up", "bool", tr("Made up"), [True] * len(columns[0].values)))
    points = scattered(territory.shapes, patients.unit, values["SEED"])
    shapes = shapely.to_wkb(points, hex=True).tolist()
    reporter.info(tr("These nurses and patients are made up. None is a real person."))
    return Result(
        layers={
            "OUTPUT": OutputLayer(tr("Made-up patients"), people, "Point", shapes),
            "OUTPUT_NURSES": OutputLayer(tr("Made-up nurses"), nurses),
        }
    )


def made_up_frames(given: Values) -> tuple[pd.DataFrame, gpd.GeoDataFrame]:
    """This job's nurses and patients, as `assign` takes them."""
    layers = run(CASELOAD.checked(given), Reporter()).layers
    nurses, patients = (
        pd.DataFrame({column.name: column.values for column in layers[name].columns})
        for name in ("OUTPUT_NURSES", "OUTPUT")
    )
    points = shapely.from_wkb(layers["OUTPUT"].shapes)
    return nurses, gpd.GeoDataFrame(patients, geometry=points, crs=given["INPUT"].crs)
