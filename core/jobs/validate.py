"""What the wizard says of each page as it is filled in, by the readers that a run will use."""

from __future__ import annotations

import numpy as np

from ..common.i18n import short_list, tr
from ..common.reporter import Reporter
from ..inputs.problem.demand import read_demand
from ..inputs.problem.presets import with_preset
from ..inputs.territory.read import read_territory
from ..inputs.territory.read_tracts import CARE, VISITS, read_tracts, with_demand_of
from ..inputs.territory.settings import TerritorySettings
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.validation import DEMAND_PAGE, TERRITORY_PAGE
from ..solvers.districting.infeasibility import check_possible
from ..solvers.districting.oversize import expected_total_min
from ..solvers.shared.graphs import components
from . import demand
from .fewest import asks_for_fewest
from .splitting import Splitter


def run(values: Values, reporter: Reporter) -> Result:
    """The answer is one sentence, beside the warnings."""
    if values["PAGE"] == TERRITORY_PAGE:
        return Result(values={"FINDING": _territory(values, reporter)})
    if values["PAGE"] == DEMAND_PAGE:
        return Result(values={"FINDING": _demand(_with_estimate(values, reporter), reporter)})
    values = with_preset(_with_estimate(values, Reporter()), reporter)
    return Result(values={"FINDING": _districts(values, reporter)})


def _territory(values: Values, reporter: Reporter) -> str:
    territory = read_territory(TerritorySettings.of(values), reporter)
    read_tracts(territory, values, reporter)
    count, area = len(territory), territory.area_km2.sum()
    parts = len(np.unique(components(count, territory.borders.pairs)))
    if parts == 1:
        return tr("{count:,} units, all connected, over {area:,.0f} km².", count=count, area=area)
    return tr(
        "{count:,} units in {parts:,} separate parts, over {area:,.0f} km².",
        count=count,
        parts=parts,
        area=area,
    )


def _with_estimate(values: Values, reporter: Reporter) -> Values:
    """The values that `design` gets after `demand`, where demand is not in a field already."""
    if any(values[name] for name in ("CARE_FIELD", "VISITS_FIELD", CARE, VISITS)):
        return values
    result = demand.run(values, reporter)
    fields = {name: result.values[name] for name in ("CARE_FIELD", "VISITS_FIELD")}
    columns = {column.name: column.values for column in result.layers["OUTPUT"].columns}
    return {**values, **fields, "INPUT": values["INPUT"].assign(**columns)}


def _demand(values: Values, reporter: Reporter) -> str:
    territory = read_territory(TerritorySettings.of(values), Reporter())
    if (tracts := read_tracts(territory, values, reporter)) is not None:
        territory = tracts.split(frozenset())
    needs = read_demand(territory, with_demand_of(tracts, values), reporter)
    heaviest = int(needs.care_min.argmax())
    return tr(
        "A working day has {visits:,.0f} visits and {hours:,.0f} hours of care. The heaviest "
        "unit, {unit}, has {share:.1f} %.",
        visits=needs.visits.sum() / values["DAYS"],
        hours=needs.care_min.sum() / values["DAYS"] / 60,
        unit=territory.names[heaviest],
        share=100 * needs.care_min[heaviest] / needs.care_min.sum(),
    )


def _districts(values: Values, reporter: Reporter) -> str:
    if asks_for_fewest(values):
        return tr("The run will find the fewest districts that keep under the ceiling.")
    whole = read_territory(TerritorySettings.of(values), Reporter())
    splitter = Splitter(whole, values, Reporter())
    problem = splitter.case(values["DISTRICTS"], reporter).problem
    check_possible(problem)
    rest = np.ones(len(problem.units), dtype=bool)
    for each in problem.reserved:
        rest[each.members] = False
    if heavy := [problem.units.names[each.unit] for each in problem.reserved]:
        reporter.warn(
            tr(
                "Too heavy for one district, and so a district alone: {units}. To share that "
                "work out, add tracts on the Territory page.",
                units=short_list(heavy),
            )
        )
    others = problem.districts - len(heavy)
    hours = expected_total_min(problem, np.flatnonzero(rest), others) / (values["DAYS"] * 60)
    sizes = np.delete(problem.shares, [each.district for each in problem.reserved])
    if sizes.min() == sizes.max():
        finding = tr(
            "{count:,} districts to balance, each with about {units:,.0f} units and {hours:,.0f} "
            "hours of work a day.",
            count=others,
            units=rest.sum() / others,
            hours=hours / others,
        )
    else:
        finding = tr(
            "{count:,} districts to balance, with about {least:,.0f} to {most:,.0f} hours of work "
            "a day, by the size of the team.",
            count=others,
            least=hours * sizes.min() / sizes.sum(),
            most=hours * sizes.max() / sizes.sum(),
        )
    if split := sorted(splitter.oversize(values["DISTRICTS"])):
        names = short_list(whole.names[unit] for unit in split)
        finding += " " + tr("To be split into tracts: {units}.", units=names)
    return finding
