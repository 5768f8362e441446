"""The job of 'Travel times by road': a table of the trips between all units."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd
import shapely

from ..common.errors import InputError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.roads.attach import attach, check_stops
from ..inputs.roads.routes import fastest_routes
from ..inputs.roads.settings import RoadSettings
from ..inputs.roads.streets import read_streets
from ..inputs.tables.frames import check_features
from ..inputs.tables.provenance import name_of
from ..inputs.territory.projection import Projection
from ..inputs.territory.settings import UnitSettings
from ..inputs.territory.territory import identify, unit_centres, unit_shapes
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.roads import MOST_UNITS
from ..interface.settings import Settings
from ..outputs.travel_times import routes_result, units_with_ids


@dataclass(frozen=True, kw_only=True)
class TravelTimesSettings(Settings):
    """Every parameter of the algorithm."""

    units: UnitSettings
    network: RoadSettings
    output_units: bool


def run(values: Values, reporter: Reporter) -> Result:
    """Attach the units to the roads, and find the fastest route between every two."""
    settings = TravelTimesSettings.of(values)
    layer, network = settings.units.input, settings.network
    _check_size(layer)
    ids, names = identify(layer, settings.units.id_field, settings.units.name_field)
    shapes, projection = unit_shapes(layer, names, reporter), Projection(layer)
    streets = read_streets(network, projection, reporter)
    centres = shapely.points(unit_centres(layer, shapes, projection)[0])
    stops = attach(streets, projection.flat(shapes), centres, reach_m=1000 * network.max_access)
    check_stops(stops, names, network, reporter)
    routes = fastest_routes(streets, stops, network.access_speed, reporter.progress)
    result = routes_result(routes, ids, names, reporter)
    result.values["ID_FIELD"] = settings.units.id_field or ""
    if settings.output_units:
        result.layers["OUTPUT_UNITS"] = copy = units_with_ids(layer, ids)
        result.values["ID_FIELD"] = settings.units.id_field or copy.columns[0].name
    return result


def _check_size(layer: pd.DataFrame) -> None:
    check_features(layer)
    if len(layer) > MOST_UNITS:
        raise InputError(
            tr(
                "{layer} has {count:,} units, and the limit for a table of travel times is "
                "{most:,}. Use larger units or a part of the territory, or design without a table.",
                layer=name_of(layer),
                count=len(layer),
                most=MOST_UNITS,
            )
        )
