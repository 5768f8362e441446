"""The job of 'Estimate demand': each unit's visits and care."""

from __future__ import annotations

from ..common.reporter import Reporter
from ..inputs.demand.estimate import estimate_demand
from ..inputs.demand.settings import EstimateSettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.demand import demand_result
from ..outputs.demand_source import demand_source


def run(values: Values, reporter: Reporter) -> Result:
    """Estimate the units' demand, and add it to their fields."""
    settings = EstimateSettings.of(values)
    result = demand_result(estimate_demand(settings, reporter), settings.units.input, reporter)
    result.values["DEMAND_SOURCE"] = demand_source(settings)
    return result
