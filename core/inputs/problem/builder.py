"""Reading the inputs of districting once, to build any number of problems from them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...common.errors import InputError
from ...common.i18n import tr, trn
from ...common.reporter import Reporter
from ...solvers.districting.problem import Problem, Units
from ..territory.links import pairs_of
from ..territory.read import read_territory
from ..territory.territory import Territory
from ..territory.tracts import Tracts
from .calibration import driving_factor
from .case import Case
from .demand import DemandFields
from .roster import report_roster, roster_of_fields, roster_of_teams, with_colours
from .rules import (
    check_current_plan,
    classes_in,
    general_rules,
    warn_of_slips,
    with_named_districts,
)
from .settings import ProblemSettings
from .slips import slips_in_words
from .teams import read_teams
from .tracts import read_tracts
from .travel import note_what_is_left_out, read_travel_table, travel_on

Split = frozenset[int]  # the units of the whole territory that are replaced by their tracts
UNSPLIT: Split = frozenset()


def read_inputs(settings: ProblemSettings, reporter: Reporter, districts: int = 0) -> CaseBuilder:
    """Read the map, its tracts, the demand, the teams and the travel table."""
    whole = read_territory(settings.territory, reporter)
    return CaseBuilder(whole, read_tracts(whole, settings, reporter), settings, reporter, districts)


class CaseBuilder:
    """Builds a case for any number of districts, and any choice of units to split.

    What there is to say of the inputs is said as they are read. Building a case says nothing, so
    a job can try many, and report on the one that it keeps.

    `districts` is the number for which observed travel is matched, if no plan or team gives one.
    """

    def __init__(
        self,
        whole: Territory,
        tracts: Tracts | None,
        settings: ProblemSettings,
        reporter: Reporter,
        districts: int = 0,
    ) -> None:
        self.settings, self.tracts = settings, tracts
        self.whole = tracts.split(UNSPLIT) if tracts else whole  # with the tracts' demand, if any
        self._territories = {UNSPLIT: self.whole}
        self.fields = DemandFields(self.whole, settings.care, reporter)
        teams = settings.roster.teams
        self.teams = None if teams is None else read_teams(whole, teams, reporter)
        self._travel_table = read_travel_table(whole, settings.driving, reporter)
        note_what_is_left_out(settings.driving, reporter)
        check_current_plan(whole, settings, self.teams, reporter)
        warn_of_slips(whole, settings, reporter)
        for field in settings.care.care_fields or ():
            self.fields.amounts(self.whole, field)
        plain = self._build(self.whole)
        self._scale = driving_factor(self.whole, plain, settings, self.teams, districts, reporter)
        self._latest = UNSPLIT, self._scaled(plain)  # only one, as travel tables are large
        if not tracts:
            self._travel_table = None  # no other map will need it

    def case(self, districts: int = 0, split: Split = UNSPLIT) -> Case:
        """The case with a district a team or else with that many; 0 takes the plan's number."""
        territory, problem = self._territory(split), self.as_one_district(split)
        named = self.settings.roster
        if self.teams:
            roster = roster_of_teams(self.teams, territory)
        else:
            roster = roster_of_fields(territory, named, districts, problem.units.care_min)
        roster = with_colours(roster, named.colours)
        _check_count(len(roster), len(territory))
        problem = replace(
            problem,
            districts=len(roster),
            team_sizes=roster.sizes,
            bases=roster.bases,
            rules=with_named_districts(problem.rules, territory, roster, named),
        )
        unserved_min = self.fields.demand(territory).unserved_min
        staff_care = self.fields.staff_care(territory)
        return Case(territory, roster, problem, unserved_min, named.current_field, staff_care)

    def report_roster(self, case: Case, reporter: Reporter) -> None:
        """Tell what depends on the number of districts: which close, their names, and slips."""
        report_roster(case.roster, self.settings.roster, reporter)
        for slip in slips_in_words(case):
            reporter.warn(slip)

    def _territory(self, split: Split) -> Territory:
        """The map, with those units split."""
        if self.tracts and split not in self._territories:
            self._territories[split] = self.tracts.split(split)
        return self._territories[split]

    def as_one_district(self, split: Split = UNSPLIT) -> Problem:
        """The problem without all that depends on the number of districts."""
        if self._latest[0] != split:
            self._latest = split, self._scaled(self._build(self._territory(split)))
        return self._latest[1]

    def _scaled(self, problem: Problem) -> Problem:
        return replace(problem, travel=replace(problem.travel, scale=self._scale))

    def _build(self, territory: Territory) -> Problem:
        settings, demand = self.settings, self.fields.demand(territory)
        units = Units(
            names=territory.names,
            care_min=demand.care_min,
            visits=demand.visits,
            area_km2=territory.area_km2,
            points=territory.points,
            links=pairs_of(territory.links),
            rows=np.argsort(np.argsort(territory.rows, kind="stable")),
            border_km=np.array([link.border_m for link in territory.links.values()]) / 1000,
        )
        return Problem(
            units=units,
            districts=1,
            goal=settings.goal,
            tolerance=settings.tolerance / 100,
            travel=travel_on(territory, settings.driving, self._travel_table),
            rules=general_rules(territory, settings.rules, self.fields, demand.access),
            indirect=settings.indirect / 100,
            balance_weight=settings.balance_weight,
            allowance=settings.allowance / 100,
            cities=classes_in(territory, settings.city_field),
            oversize_rule=settings.oversize,
            shape_weight=settings.shape / 100,
        )


def _check_count(districts: int, units: int) -> None:
    if districts == 0:
        raise InputError(
            tr(
                "There are no districts. Give their number (DISTRICTS), or else teams, a ceiling "
                "on workload or a plan to take it from."
            )
        )
    if districts > units:
        raise InputError(
            trn(
                "{districts} districts cannot be made of {count} unit. Ask for at most {count}, "
                "or use smaller units.",
                "{districts} districts cannot be made of {count} units. Ask for at most {count}, "
                "or use smaller units.",
                units,
                districts=districts,
            )
        )
