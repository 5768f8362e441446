"""What the wizard says of each page as it is filled in, by the readers that a run will use."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from ..common.i18n import short_list, tr, trn
from ..common.reporter import Reporter
from ..common.travel_models import TravelModel
from ..inputs.demand.cells import ID_FIELD, NAME_FIELD, in_words
from ..inputs.demand.estimate import estimate_demand
from ..inputs.demand.headings import care_columns
from ..inputs.demand.settings import EstimateSettings
from ..inputs.problem.builder import CaseBuilder
from ..inputs.problem.demand import DemandFields
from ..inputs.problem.settings import ProblemSettings
from ..inputs.problem.teams import find_bases, read_teams, state_shares
from ..inputs.problem.tracts import read_tracts
from ..inputs.roads.settings import RoadSettings
from ..inputs.roads.streets import check_size
from ..inputs.roads.traffic import for_cars, read_pace
from ..inputs.tables.frames import report_reading
from ..inputs.tables.provenance import provenance
from ..inputs.territory.read import read_territory
from ..inputs.territory.settings import TerritorySettings
from ..inputs.territory.territory import Territory
from ..interface.parameters import Layer, Values
from ..interface.results import Result
from ..interface.roads import NETWORK
from ..interface.validation import (
    DEMAND_PAGE,
    DISTRICTS_PAGE,
    PATIENTS_HEADINGS,
    ROADS_ROW,
    TERRITORY_PAGE,
    TODAYS_PLAN,
    VALIDATE,
)
from ..outputs.demand import demand_result
from ..solvers.districting.infeasibility import check_possible
from ..solvers.districting.workload import expected_total_min
from ..solvers.shared.graphs import components
from .fewest import asks_for_fewest
from .splitting import Splitter
from .validate_current import todays_balance
from .values import with_preset

# Staff in a unit or a district, and to a km², that together suggest a wrong period.
_TOO_MANY = ((250, 10), (10_000, 1))


def run(values: Values, reporter: Reporter) -> Result:
    """Give one sentence on a page, and the notes that belong to it, with the weightiest first."""
    tables = [p.name for p in VALIDATE.parameters if isinstance(p, Layer)]
    own = [values[name] for name in tables if _page_of(name, values) == values["PAGE"]]
    result = _check(values, reporter)
    for table in own:
        if table is not None:
            report_reading(table, reporter)
    return result


def _page_of(table: str, values: Values) -> int:
    """The page on which a layer or table is chosen."""
    if table in (each.name for each in NETWORK):
        return ROADS_ROW
    if table in ("PROFILE_TABLE", "HISTORY"):
        return DEMAND_PAGE
    if table == "PATIENTS":
        return TERRITORY_PAGE if values["INPUT"] is None else DEMAND_PAGE
    return DISTRICTS_PAGE if table in ("TRAVEL_TIMES", "INCOMPATIBLE") else TERRITORY_PAGE


def _check(values: Values, reporter: Reporter) -> Result:
    if values["PAGE"] == TODAYS_PLAN:
        values = with_preset(_with_estimate(values, reporter), reporter)
        return todays_balance(ProblemSettings.of(values))
    if values["PAGE"] == PATIENTS_HEADINGS:
        return _patients_headings(values["PATIENTS"])
    if values["PAGE"] == TERRITORY_PAGE and values["INPUT"] is None:
        finding = _hexagons(values, reporter)
    elif values["PAGE"] == TERRITORY_PAGE:
        finding = _territory(ProblemSettings.of(values), reporter)
    elif values["PAGE"] == DEMAND_PAGE:
        finding = _demand(ProblemSettings.of(_with_estimate(values, reporter)), reporter)
    elif values["PAGE"] == ROADS_ROW:
        finding = _roads(RoadSettings.of(values), TravelModel(values["TRAVEL"]), reporter)
    else:
        values = with_preset(_with_estimate(values, Reporter()), reporter)
        finding = _districts(ProblemSettings.of(values), values["DISTRICTS"], reporter)
    return Result(values={"FINDING": finding})


def _patients_headings(patients: pd.DataFrame) -> Result:
    care = care_columns(patients)
    columns = [name for name in patients.columns if patients[name].dtype != "geometry"]
    return Result(
        values={
            "COLUMNS": columns,
            "VISITS": care.visits or (care.care if care.days else None),
            "MINUTES": care.minutes,
        }
    )


def _territory(settings: ProblemSettings, reporter: Reporter) -> str:
    territory = read_territory(settings.territory, reporter)
    tracts = read_tracts(territory, settings, reporter)
    if settings.roster.teams is not None:
        teams = read_teams(territory, settings.roster.teams, reporter)
        if tracts is None:  # or the bases depend on which units are split
            find_bases(teams, territory)
    count, area = len(territory), territory.area_km2.sum()
    parts = len(np.unique(components(count, territory.borders.pairs)))
    if parts == 1:
        return trn(
            "{count:,} unit, over {area:,.0f} km².",
            "{count:,} units, all connected, over {area:,.0f} km².",
            count,
            area=area,
        )
    return tr(
        "{count:,} units in {parts:,} separate parts, over {area:,.0f} km².",
        count=count,
        parts=parts,
        area=area,
    )


def _hexagons(values: Values, reporter: Reporter) -> str:
    settings, on_hexagons = EstimateSettings.of(values), Reporter()
    estimate = estimate_demand(settings, Reporter(), on_hexagons)
    cells, teams = estimate.units.input, settings.points.teams
    patients: pd.DataFrame = settings.points.patients
    count = len(patients) - (estimate.patients_outside or 0)
    found = [trn("{count:,} patient", "{count:,} patients", count)]
    if teams is not None:
        found.append(trn("{count:,} office", "{count:,} offices", len(teams)))
        made = {"INPUT": cells, "ID_FIELD": ID_FIELD, "NAME_FIELD": NAME_FIELD}
        territory = read_territory(TerritorySettings.of({**values, **made}), Reporter())
        find_bases(read_teams(territory, teams, reporter), territory)
    _pass_on(on_hexagons, reporter)
    return trn(
        "{found}, on {count:,} hexagon that is {size} wide.",
        "{found}, on {count:,} hexagons that are {size} wide.",
        len(cells),
        found=short_list(found),
        size=in_words(provenance(cells).cell_size_m or 0),
    )


def _roads(settings: RoadSettings, travel: TravelModel, reporter: Reporter) -> str:
    if not travel.traits.follows_table:
        reporter.warn(
            tr("For the roads to count in workloads, choose rounds from a base (TRAVEL).")
        )
    check_size(settings.roads)
    roads = settings.roads[for_cars(settings.roads, reporter)]
    read_pace(roads, settings, reporter)
    return trn(
        "{count:,} road. The run works out the times: until then, hours go by straight lines.",
        "{count:,} roads. The run works out the times: until then, hours go by straight lines.",
        len(roads),
    )


def _with_estimate(values: Values, reporter: Reporter) -> Values:
    """The values that `design` gets after `demand`, where demand is not in a field already."""
    in_fields = ("CARE_FIELD", "VISITS_FIELD", "TRACT_CARE_FIELD", "TRACT_VISITS_FIELD")
    if values["INPUT"] is not None and any(values[name] for name in in_fields):
        return values
    estimate = estimate_demand(EstimateSettings.of(values), reporter, Reporter())
    result = demand_result(estimate, reporter)
    named = ("CARE_FIELD", "VISITS_FIELD", "ID_FIELD", "NAME_FIELD")
    fields = {name: result.values[name] or None for name in named}
    columns = {column.name: column.values for column in result.layers["OUTPUT"].columns}
    return {**values, **fields, "INPUT": estimate.units.input.assign(**columns)}


def _demand(settings: ProblemSettings, reporter: Reporter) -> str:
    territory = read_territory(settings.territory, Reporter())
    on_tracts = reporter if _tracts_hold_demand(settings) else Reporter()
    if (tracts := read_tracts(territory, settings, on_tracts)) is not None:
        territory = tracts.split(frozenset())
    needs = DemandFields(territory, settings.care, reporter).demand(territory)
    heaviest, days = int(needs.care_min.argmax()), settings.driving.days
    people = needs.care_min.sum() / days / settings.driving.staff_minutes
    if _are_too_many(people, len(territory), territory):
        reporter.warn(
            tr(
                "That is work for {people:,.0f} people in an average unit. Check the period: the "
                "figures may be those of a month or a year.",
                people=people / len(territory),
            )
        )
    return tr(
        "A working day has {visits} and {hours} of care. The heaviest unit, {unit}, has "
        "{share:.1f} %.",
        visits=trn("{count:,} visit", "{count:,} visits", round(needs.visits.sum() / days)),
        hours=_hours(needs.care_min.sum() / days / 60),
        unit=territory.names[heaviest],
        share=100 * needs.care_min[heaviest] / needs.care_min.sum(),
    )


def _tracts_hold_demand(settings: ProblemSettings) -> bool:
    return bool(settings.splitting.tract_care_field or settings.splitting.tract_visits_field)


def _are_too_many(people: float, parts: int, territory: Territory) -> bool:
    area = territory.area_km2.sum()
    return any(people > max(each * parts, a_km2 * area) for each, a_km2 in _TOO_MANY)


def _pass_on(heard: Reporter, reporter: Reporter, but: Collection[str] = ()) -> None:
    for notes, tell in ((heard.warnings, reporter.warn), (heard.guesses, reporter.guess)):
        for note in notes:
            if note not in but:
                tell(note)


def _builder(settings: ProblemSettings, districts: int, reporter: Reporter) -> CaseBuilder:
    """Read all inputs, and tell what the pages on offices and on demand have not."""
    whole, heard, earlier = read_territory(settings.territory, Reporter()), Reporter(), Reporter()
    builder = CaseBuilder(whole, read_tracts(whole, settings, earlier), settings, heard, districts)
    DemandFields(
        builder.whole, replace(settings.care, access_field=None, staff_fields=None), earlier
    )
    if (teams := settings.roster.teams) is not None:
        read_teams(whole, teams, earlier)
        state_shares(teams, reporter)  # which explains this page's hours
    _pass_on(heard, reporter, but=earlier.notes)
    return builder


def _districts(settings: ProblemSettings, districts: int, reporter: Reporter) -> str:
    if asks_for_fewest(districts, settings):
        return tr("The run will find the fewest districts that keep under the ceiling.")
    builder = _builder(settings, districts, reporter)
    whole, splitter = builder.whole, Splitter(builder)
    problem = splitter.reported_case(districts, reporter).problem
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
    hours = expected_total_min(problem, np.flatnonzero(rest), others) / (problem.travel.days * 60)
    sizes = np.delete(problem.shares, [each.district for each in problem.reserved])
    team_hours = hours * sizes / sizes.sum()
    people = 60 * team_hours / problem.travel.day_min
    if _are_too_many(people.sum(), others, whole):
        reporter.warn(
            tr(
                "That is a great many people for one district. Check the period on the Demand "
                "page: the figures may be those of a month or a year."
            )
        )
    if sizes.min() == sizes.max():
        finding = trn(
            "{count:,} district, with {units} and about {hours} of work a day.",
            "{count:,} districts to balance, each with about {units} and {hours} of work a day.",
            others,
            units=trn("{count:,} unit", "{count:,} units", round(rest.sum() / others)),
            hours=_hours(team_hours[0]),
        )
        finding += " " + tr(
            "That is work for {people:,.1f} people full time in each.", people=people[0]
        )
    else:
        finding = tr(
            "{count:,} districts to balance, with about {least:,.0f} to {most} of work a day, by "
            "the size of the team.",
            count=others,
            least=team_hours.min(),
            most=_hours(team_hours.max()),
        )
        finding += " " + tr(
            "That is work for {least:,.1f} to {most:,.1f} people full time in each.",
            least=people.min(),
            most=people.max(),
        )
    if split := splitter.oversize(districts):
        names = short_list(whole.names[unit] for unit in sorted(split))
        finding += " " + tr("To be split into tracts: {units}.", units=names)
    return finding


def _hours(hours: float) -> str:
    return trn("{count:,} hour", "{count:,} hours", round(hours))
