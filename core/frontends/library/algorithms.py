# Written by `make generated` from core/interface. Change the declarations, not this file.
"""One function for each public algorithm, which hands all its arguments to `run`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, TypeAlias, cast

from pandas import DataFrame

from ..reference import with_full_help
from .outcome import Outcome, Plan
from .running import run

FilePath: TypeAlias = str | PathLike[str]
FrameOrPath: TypeAlias = DataFrame | FilePath
Listener: TypeAlias = Callable[[dict[str, Any]], None]


@with_full_help
def assign(
    input: FrameOrPath | None = None,
    *,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    district_field: str | None = None,
    nurses: FrameOrPath,
    patients: FrameOrPath,
    travel_load: int = 0,
    priority: int = 0,
    borders: int = 0,
    pools: str | None = None,
    keep_current: bool = True,
    max_changes: int = 0,
    absent: str | None = None,
    surplus_team: str | None = None,
    replay: bool = False,
    visits_per: int = 0,
    visit_minutes: float = 30.0,
    full_time_hours: float = 40.0,
    evenness: float = 40.0,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    weight_visits: float = 1.0,
    weight_cases: float = 1.0,
    weight_travel: float = 1.0,
    crossing: float = 3.0,
    categories: Sequence[Any] | None = None,
    patient_snap: float = 0.0,
    guess_columns: bool = True,
    nurse_field: str | None = None,
    nurse_type_field: str | None = None,
    nurse_units_field: str | None = None,
    nurse_district_field: str | None = None,
    nurse_fte_field: str | None = None,
    nurse_name_field: str | None = None,
    nurse_hours_field: str | None = None,
    nurse_max_hours_field: str | None = None,
    nurse_skills_field: str | None = None,
    nurse_languages_field: str | None = None,
    nurse_not_with_field: str | None = None,
    patient_field: str | None = None,
    patient_category_field: str | None = None,
    patient_visits_field: str | None = None,
    patient_unit_field: str | None = None,
    patient_nurse_field: str | None = None,
    patient_arrival_field: str | None = None,
    patient_minutes_field: str | None = None,
    patient_care_field: str | None = None,
    patient_needs_field: str | None = None,
    patient_language_field: str | None = None,
    patient_not_with_field: str | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    solver: int = 0,
    time_limit: float = 0.0,
    effort: float = 1.0,
    seed: int = 0,
    output: FilePath | bool | None = None,
    output_nurses: FilePath | bool | None = None,
    output_trips: FilePath | bool | None = None,
    output_replay: FilePath | bool | None = None,
    report: FilePath | bool | None = None,
    workbook: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Assign patients to nurses.

    Gives each patient a nurse. By minutes, care and travel are evened against each nurse's hours,
    within her limit and her skills, and her patients lie together. By steps, visits, cases and
    travel are shared as in Hertz and Lahrichi (2009).

    For your own two spreadsheets, with or without a map, set 'How loads are measured' to minutes.

    Patients who have a nurse keep her. Each new one comes with the next-best nurse, and what
    choosing her would cost.
    """
    return run("assign", **locals())


@with_full_help
def demand(
    input: FrameOrPath | None = None,
    *,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    table: FilePath | None = None,
    sheet: str | None = None,
    table_key: str | None = None,
    profiles: Sequence[Any] | None = None,
    rates: int = 0,
    rate_columns: str | None = None,
    profile_table: FrameOrPath | None = None,
    total_visits: float | None = None,
    visit_minutes: float = 20.0,
    patients: FrameOrPath | None = None,
    patient_field: str | None = None,
    patient_visits_field: str | None = None,
    patient_minutes_field: str | None = None,
    patient_category_field: str | None = None,
    patient_snap: float = 0.0,
    teams: FrameOrPath | None = None,
    cell_size: float | None = None,
    category_columns: str | None = None,
    count_column: str | None = None,
    sum_rows: bool = False,
    percent_of: str | None = None,
    decimal_mark: int = 0,
    encoding: str | None = None,
    empty_as_zero: bool = False,
    years: str | None = None,
    base_year: int | None = None,
    growth: float | None = None,
    growth_column: str | None = None,
    population_columns: str | None = None,
    history: FrameOrPath | None = None,
    output: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Estimate demand.

    Gives each unit its visits and minutes of care, ready for 'Design districts'.

    From a census: say which columns count people, and what care each kind needs. The columns may be
    in a table of their own or among the units' fields. From patients: choose their points or their
    spreadsheet. Without units, hexagons are made for them. Demand can also be projected over
    several years.
    """
    return run("demand", **locals())


@with_full_help
def design(
    input: FrameOrPath,
    *,
    care_field: str | None = None,
    districts: int = 4,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    visits_field: str | None = None,
    visit_minutes: float = 20.0,
    days: float = 1.0,
    access_field: str | None = None,
    empty_as_zero: bool = False,
    tracts: FrameOrPath | None = None,
    tract_weight_field: str | None = None,
    tract_id_field: str | None = None,
    tract_name_field: str | None = None,
    tract_care_field: str | None = None,
    tract_visits_field: str | None = None,
    goal: int = 0,
    tolerance: float = 5.0,
    shape: float = 0.0,
    balance_weight: float = 0.5,
    oversize: bool = True,
    preset: int = 0,
    allowance: float = 10.0,
    travel: int = 1,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    observed_travel: float | None = None,
    driving_factor: float | None = None,
    staff_minutes: float = 480.0,
    indirect: float = 0.0,
    staff_fields: Sequence[str] | None = None,
    contiguous: bool = True,
    max_distance: float | None = None,
    max_workload: float | None = None,
    incompatible: FrameOrPath | None = None,
    zone_field: str | None = None,
    group_field: str | None = None,
    further_fields: Sequence[str] | None = None,
    further_tolerances: str = "10",
    lock_field: str | None = None,
    teams: FrameOrPath | None = None,
    current_field: str | None = None,
    max_moved: float | None = None,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    solver: int = 0,
    city_field: str | None = None,
    time_limit: float = 0.0,
    effort: float = 1.0,
    seed: int = 0,
    notes: str | None = None,
    title: str | None = None,
    demand_source: str | None = None,
    patients: FrameOrPath | None = None,
    patient_field: str | None = None,
    patient_snap: float = 0.0,
    output: FilePath | bool | None = None,
    output_units: FilePath | bool | None = None,
    report: FilePath | bool | None = None,
    workbook: FilePath | bool | None = None,
    output_offices: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Plan:
    """Design districts.

    Splits a territory into districts of about equal workload, one a team. Workload is the minutes
    of care in a district plus an estimate of the driving between visits.

    Choose the units, the field with their care and the number of districts; the other settings can
    stay as they are. The result has a second style, 'Deviation', that shows which districts are
    above or below the target.
    """
    return cast(Plan, run("design", **locals()))


@with_full_help
def evaluate(
    input: FrameOrPath,
    *,
    district_field: str,
    team_field: str | None = None,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    care_field: str | None = None,
    visits_field: str | None = None,
    visit_minutes: float = 20.0,
    days: float = 1.0,
    access_field: str | None = None,
    empty_as_zero: bool = False,
    goal: int = 0,
    tolerance: float = 5.0,
    shape: float = 0.0,
    balance_weight: float = 0.5,
    oversize: bool = True,
    preset: int = 0,
    allowance: float = 10.0,
    travel: int = 1,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    observed_travel: float | None = None,
    driving_factor: float | None = None,
    staff_minutes: float = 480.0,
    indirect: float = 0.0,
    staff_fields: Sequence[str] | None = None,
    contiguous: bool = True,
    max_distance: float | None = None,
    max_workload: float | None = None,
    incompatible: FrameOrPath | None = None,
    zone_field: str | None = None,
    group_field: str | None = None,
    further_fields: Sequence[str] | None = None,
    further_tolerances: str = "10",
    lock_field: str | None = None,
    teams: FrameOrPath | None = None,
    current_field: str | None = None,
    max_moved: float | None = None,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    colours: str | None = None,
    notes: str | None = None,
    title: str | None = None,
    demand_source: str | None = None,
    patients: FrameOrPath | None = None,
    patient_field: str | None = None,
    patient_snap: float = 0.0,
    output: FilePath | bool | None = None,
    output_units: FilePath | bool | None = None,
    report: FilePath | bool | None = None,
    workbook: FilePath | bool | None = None,
    output_offices: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Plan:
    """Evaluate a plan.

    Gives the workloads of districts that already exist, by the same figures as 'Design districts',
    and warns of each rule that they break.
    """
    return cast(Plan, run("evaluate", **locals()))


@with_full_help
def neighbours(
    input: FrameOrPath,
    *,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    output: FilePath | bool | None = None,
    output_gal: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Find neighbours.

    Draws a line between every two units that count as neighbours. Districts are in one piece along
    these lines.

    Delete lines or draw new ones, whose fields can stay empty, and give the layer to 'Design
    districts' as 'All links'.
    """
    return run("neighbours", **locals())


@with_full_help
def traveltimes(
    input: FrameOrPath,
    *,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    roads: FrameOrPath,
    speed_field: str | None = None,
    default_speed: float = 50.0,
    direction_field: str | None = None,
    value_forward: str | None = None,
    value_backward: str | None = None,
    value_both: str | None = None,
    default_direction: int = 2,
    road_snap: float = 0.0,
    max_access: float = 1.0,
    access_speed: float | None = None,
    output: FilePath | bool | None = None,
    guess_speeds: bool = False,
    guess_one_way: bool = False,
    class_field: str | None = None,
    class_speeds: Sequence[Any] | None = None,
    output_units: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Travel times by road.

    Makes a table of the minutes and kilometres of the fastest route between every two units, for
    the travel-time table of 'Design districts' and 'Evaluate a plan'.

    Each unit's centre is attached to the nearest point of the connected network. Roads meet where
    they share a vertex or one ends on another, so bridges do not join the roads below.
    """
    return run("traveltimes", **locals())


@with_full_help
def counts(
    input: FrameOrPath,
    *,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    care_field: str | None = None,
    visits_field: str | None = None,
    visit_minutes: float = 20.0,
    days: float = 1.0,
    access_field: str | None = None,
    empty_as_zero: bool = False,
    min_districts: int = 1,
    max_districts: int = 12,
    tracts: FrameOrPath | None = None,
    tract_weight_field: str | None = None,
    tract_id_field: str | None = None,
    tract_name_field: str | None = None,
    tract_care_field: str | None = None,
    tract_visits_field: str | None = None,
    goal: int = 0,
    tolerance: float = 5.0,
    shape: float = 0.0,
    balance_weight: float = 0.5,
    oversize: bool = True,
    preset: int = 0,
    allowance: float = 10.0,
    travel: int = 1,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    observed_travel: float | None = None,
    driving_factor: float | None = None,
    staff_minutes: float = 480.0,
    indirect: float = 0.0,
    contiguous: bool = True,
    max_distance: float | None = None,
    max_workload: float | None = None,
    incompatible: FrameOrPath | None = None,
    zone_field: str | None = None,
    group_field: str | None = None,
    further_fields: Sequence[str] | None = None,
    further_tolerances: str = "10",
    lock_field: str | None = None,
    current_field: str | None = None,
    max_moved: float | None = None,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    solver: int = 0,
    city_field: str | None = None,
    time_limit: float = 0.0,
    effort: float = 1.0,
    seed: int = 0,
    scheduler: str | None = None,
    output_plans: FilePath | bool | None = None,
    output_units: FilePath | bool | None = None,
    notes: str | None = None,
    report: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Compare numbers of districts.

    Designs a plan for each number of districts in a range, and compares their travel, their balance
    and the staff that they need. Choose the field of the current plan to see it among them. Teams
    and their bases are left out: the districts are equal, and start at their centre.
    """
    return run("counts", **locals())


@with_full_help
def tradeoff(
    input: FrameOrPath,
    *,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    care_field: str | None = None,
    visits_field: str | None = None,
    visit_minutes: float = 20.0,
    days: float = 1.0,
    access_field: str | None = None,
    empty_as_zero: bool = False,
    districts: int = 4,
    allowances: str = "0,1,5,10,15,20,25,30",
    tracts: FrameOrPath | None = None,
    tract_weight_field: str | None = None,
    tract_id_field: str | None = None,
    tract_name_field: str | None = None,
    tract_care_field: str | None = None,
    tract_visits_field: str | None = None,
    goal: int = 5,
    oversize: bool = True,
    preset: int = 0,
    travel: int = 1,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    observed_travel: float | None = None,
    driving_factor: float | None = None,
    staff_minutes: float = 480.0,
    indirect: float = 0.0,
    contiguous: bool = True,
    max_distance: float | None = None,
    max_workload: float | None = None,
    incompatible: FrameOrPath | None = None,
    zone_field: str | None = None,
    group_field: str | None = None,
    further_fields: Sequence[str] | None = None,
    further_tolerances: str = "10",
    lock_field: str | None = None,
    teams: FrameOrPath | None = None,
    current_field: str | None = None,
    max_moved: float | None = None,
    by_change: bool = False,
    tolerance: float = 5.0,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    solver: int = 0,
    city_field: str | None = None,
    time_limit: float = 0.0,
    effort: float = 1.0,
    seed: int = 0,
    scheduler: str | None = None,
    output_plans: FilePath | bool | None = None,
    output_units: FilePath | bool | None = None,
    notes: str | None = None,
    report: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Find the price of balance.

    Evener workloads usually take more driving. This makes the plan that drives least, and then the
    evenest plan for each percentage of extra travel that you would allow. It advises the cheapest
    that gives most of the balance.

    With a goal that has a tolerance, such as compact districts, it makes a plan for each tolerance
    instead.

    With a current plan, it can also show how much balance each per cent of change buys.
    """
    return run("tradeoff", **locals())


@with_full_help
def years(
    input: FrameOrPath,
    *,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    care_fields: Sequence[str],
    max_changes: int = 1,
    visits_field: str | None = None,
    visit_minutes: float = 20.0,
    days: float = 1.0,
    access_field: str | None = None,
    empty_as_zero: bool = False,
    districts: int = 4,
    tracts: FrameOrPath | None = None,
    tract_weight_field: str | None = None,
    tract_id_field: str | None = None,
    tract_name_field: str | None = None,
    goal: int = 0,
    tolerance: float = 5.0,
    shape: float = 0.0,
    balance_weight: float = 0.5,
    oversize: bool = True,
    preset: int = 0,
    allowance: float = 10.0,
    travel: int = 1,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    observed_travel: float | None = None,
    driving_factor: float | None = None,
    staff_minutes: float = 480.0,
    indirect: float = 0.0,
    contiguous: bool = True,
    max_distance: float | None = None,
    max_workload: float | None = None,
    incompatible: FrameOrPath | None = None,
    zone_field: str | None = None,
    group_field: str | None = None,
    further_fields: Sequence[str] | None = None,
    further_tolerances: str = "10",
    lock_field: str | None = None,
    teams: FrameOrPath | None = None,
    current_field: str | None = None,
    max_moved: float | None = None,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    solver: int = 0,
    city_field: str | None = None,
    time_limit: float = 0.0,
    effort: float = 1.0,
    seed: int = 0,
    scheduler: str | None = None,
    output_plans: FilePath | bool | None = None,
    output_units: FilePath | bool | None = None,
    notes: str | None = None,
    report: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Plan for several years.

    Designs a plan for each period, all together, so that every period meets the rules, districts
    keep their numbers, and no unit changes district more often than you allow.
    """
    return run("years", **locals())


@with_full_help
def stress(
    input: FrameOrPath,
    *,
    district_field: str,
    team_field: str | None = None,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    care_field: str | None = None,
    visits_field: str | None = None,
    visit_minutes: float = 20.0,
    days: float = 1.0,
    access_field: str | None = None,
    empty_as_zero: bool = False,
    staff_fields: Sequence[str] | None = None,
    care_fields: Sequence[str] | None = None,
    draws: int = 1000,
    vary_demand: float = 10.0,
    vary_service: float = 10.0,
    vary_access: float = 10.0,
    vary_speed: float = 10.0,
    solved_draws: int = 0,
    goal: int = 0,
    tolerance: float = 5.0,
    shape: float = 0.0,
    balance_weight: float = 0.5,
    oversize: bool = True,
    preset: int = 0,
    allowance: float = 10.0,
    travel: int = 1,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    observed_travel: float | None = None,
    driving_factor: float | None = None,
    staff_minutes: float = 480.0,
    indirect: float = 0.0,
    contiguous: bool = True,
    max_distance: float | None = None,
    max_workload: float | None = None,
    incompatible: FrameOrPath | None = None,
    zone_field: str | None = None,
    group_field: str | None = None,
    further_fields: Sequence[str] | None = None,
    further_tolerances: str = "10",
    lock_field: str | None = None,
    teams: FrameOrPath | None = None,
    current_field: str | None = None,
    max_moved: float | None = None,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    solver: int = 0,
    city_field: str | None = None,
    time_limit: float = 0.0,
    effort: float = 1.0,
    seed: int = 0,
    scheduler: str | None = None,
    output: FilePath | bool | None = None,
    output_plans: FilePath | bool | None = None,
    output_units: FilePath | bool | None = None,
    notes: str | None = None,
    report: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Stress-test a plan.

    Your figures are estimates. This tries the plan many times, each time with visits and driving a
    little different from them, and gives each district's chance of leaving the tolerance. With the
    care of later years, it also gives the first in which each district does.
    """
    return run("stress", **locals())


@with_full_help
def rounds(
    input: FrameOrPath,
    *,
    district_field: str,
    team_field: str | None = None,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    care_field: str | None = None,
    visits_field: str | None = None,
    visit_minutes: float = 20.0,
    days: float = 1.0,
    access_field: str | None = None,
    empty_as_zero: bool = False,
    goal: int = 0,
    tolerance: float = 5.0,
    shape: float = 0.0,
    balance_weight: float = 0.5,
    oversize: bool = True,
    preset: int = 0,
    allowance: float = 10.0,
    travel: int = 1,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    observed_travel: float | None = None,
    driving_factor: float | None = None,
    staff_minutes: float = 480.0,
    indirect: float = 0.0,
    staff_fields: Sequence[str] | None = None,
    contiguous: bool = True,
    max_distance: float | None = None,
    max_workload: float | None = None,
    incompatible: FrameOrPath | None = None,
    zone_field: str | None = None,
    group_field: str | None = None,
    further_fields: Sequence[str] | None = None,
    further_tolerances: str = "10",
    lock_field: str | None = None,
    teams: FrameOrPath | None = None,
    current_field: str | None = None,
    max_moved: float | None = None,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    patients: FrameOrPath | None = None,
    patient_field: str | None = None,
    patient_visits_field: str | None = None,
    patient_snap: float = 0.0,
    routed_days: int | None = None,
    seed: int = 0,
    scheduler: str | None = None,
    notes: str | None = None,
    output_routes: FilePath | bool | None = None,
    output: FilePath | bool | None = None,
    report: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Test the plan on the road.

    Makes up days of visits in each district, and finds short rounds that make them within the
    working day. It shows their travel beside the estimate, and whether the plan stays balanced.
    This checks a plan: it is no schedule for your staff.

    Whatever the travel estimate, routed travel counts the trips from the base, the detour or a
    travel-time table, and parking and walking.
    """
    return run("rounds", **locals())


@with_full_help
def alternatives(
    input: FrameOrPath,
    *,
    care_field: str | None = None,
    districts: int = 4,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    visits_field: str | None = None,
    visit_minutes: float = 20.0,
    days: float = 1.0,
    access_field: str | None = None,
    empty_as_zero: bool = False,
    tracts: FrameOrPath | None = None,
    tract_weight_field: str | None = None,
    tract_id_field: str | None = None,
    tract_name_field: str | None = None,
    tract_care_field: str | None = None,
    tract_visits_field: str | None = None,
    goal: int = 0,
    tolerance: float = 5.0,
    shape: float = 0.0,
    balance_weight: float = 0.5,
    oversize: bool = True,
    preset: int = 0,
    allowance: float = 10.0,
    travel: int = 1,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    observed_travel: float | None = None,
    driving_factor: float | None = None,
    staff_minutes: float = 480.0,
    indirect: float = 0.0,
    staff_fields: Sequence[str] | None = None,
    contiguous: bool = True,
    max_distance: float | None = None,
    max_workload: float | None = None,
    incompatible: FrameOrPath | None = None,
    zone_field: str | None = None,
    group_field: str | None = None,
    further_fields: Sequence[str] | None = None,
    further_tolerances: str = "10",
    lock_field: str | None = None,
    teams: FrameOrPath | None = None,
    current_field: str | None = None,
    max_moved: float | None = None,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    solver: int = 0,
    city_field: str | None = None,
    time_limit: float = 0.0,
    effort: float = 1.0,
    seed: int = 0,
    plans: int = 3,
    min_difference: float | None = None,
    max_worse: float = 25.0,
    district_field: str | None = None,
    team_field: str | None = None,
    colours: str | None = None,
    notes: str | None = None,
    title: str | None = None,
    demand_source: str | None = None,
    output: FilePath | bool | None = None,
    output_units: FilePath | bool | None = None,
    output_moves: FilePath | bool | None = None,
    output_plans: FilePath | bool | None = None,
    report: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Find plans to choose from.

    Designs several good plans that really differ. Each meets every rule and the tolerance, and
    between any two a stated share of the visits changes district. If fewer such plans are found, it
    says so.

    The first is the plan that 'Design districts' gives, or one that you already have.
    """
    return run("alternatives", **locals())


@with_full_help
def compare(
    input: FrameOrPath,
    *,
    district_field: str,
    other: FrameOrPath | None = None,
    other_field: str,
    team_field: str | None = None,
    other_team_field: str | None = None,
    id_field: str | None = None,
    name_field: str | None = None,
    xy_columns: str | None = None,
    xy_crs: str | None = None,
    care_field: str | None = None,
    visits_field: str | None = None,
    visit_minutes: float = 20.0,
    days: float = 1.0,
    access_field: str | None = None,
    empty_as_zero: bool = False,
    goal: int = 0,
    tolerance: float = 5.0,
    shape: float = 0.0,
    balance_weight: float = 0.5,
    oversize: bool = True,
    preset: int = 0,
    allowance: float = 10.0,
    travel: int = 1,
    speed: float = 50.0,
    detour: float = 1.3,
    travel_times: FrameOrPath | None = None,
    travel_unit: int = 0,
    stop_minutes: float = 3.0,
    observed_travel: float | None = None,
    driving_factor: float | None = None,
    staff_minutes: float = 480.0,
    indirect: float = 0.0,
    staff_fields: Sequence[str] | None = None,
    contiguous: bool = True,
    max_distance: float | None = None,
    max_workload: float | None = None,
    incompatible: FrameOrPath | None = None,
    zone_field: str | None = None,
    group_field: str | None = None,
    further_fields: Sequence[str] | None = None,
    further_tolerances: str = "10",
    lock_field: str | None = None,
    teams: FrameOrPath | None = None,
    current_field: str | None = None,
    max_moved: float | None = None,
    unit_points: FrameOrPath | None = None,
    corners: bool = False,
    snap: float = 1.0,
    link_detached: bool = True,
    min_border: float = 0.0,
    barriers: FrameOrPath | None = None,
    add_links: FrameOrPath | None = None,
    remove_links: FrameOrPath | None = None,
    links: FrameOrPath | None = None,
    gal: FilePath | None = None,
    colours: str | None = None,
    first_title: str | None = None,
    other_title: str | None = None,
    notes: str | None = None,
    title: str | None = None,
    demand_source: str | None = None,
    output: FilePath | bool | None = None,
    output_moves: FilePath | bool | None = None,
    output_plans: FilePath | bool | None = None,
    report: FilePath | bool | None = None,
    listener: Listener | None = None,
) -> Outcome:
    """Compare two plans.

    Shows two plans of one territory side by side, measured with the same demand and settings, and
    lists the units and visits that move between them. Districts are matched by their names or else
    by their ground, so a new number is no move.

    The plans may be two fields of one layer, or two layers. They may have different numbers of
    districts, and have split different units into tracts.
    """
    return run("compare", **locals())
