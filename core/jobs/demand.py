"""The job of 'Estimate demand': each unit's visits and care."""

from __future__ import annotations

from ..common.reporter import Reporter
from ..inputs.demand.estimate import estimate_demand
from ..inputs.demand.settings import EstimateSettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.demand import demand_result
from ..outputs.demand_source import demand_source
from ..outputs.made_units import on_made_units


def run(values: Values, reporter: Reporter) -> Result:
    """Estimate the units' demand, and add it to their fields."""
    settings = EstimateSettings.of(values)
    estimate = estimate_demand(settings, reporter)
    result = demand_result(estimate, reporter)
    result.values["DEMAND_SOURCE"] = demand_source(settings)
    if settings.units.input is None:
        result.layers["OUTPUT"] = on_made_units(result.layers["OUTPUT"], estimate.units.input)
    return result
