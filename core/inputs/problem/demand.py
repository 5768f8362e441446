"""Each unit's care and visits, from the fields that hold them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.periods import days_in
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats
from ...solvers.studies.staffing import KINDS_SLACK
from ..tables import fields
from ..territory.territory import Territory
from .settings import CareSettings
from .tracts import CARE, VISITS

# Of a period's usual working days: an agency may work four days a week, or all seven.
_FEWEST_DAYS, _MOST_DAYS = 0.75, 1.5


class Demand(NamedTuple):
    """What each unit needs, as far as teams can reach it, and the care that they cannot."""

    care_min: Floats
    visits: Floats
    access: Floats
    unserved_min: float


class DemandFields:
    """The units' fields of demand, each read and accounted for once.

    Their figures are then shared out over any split of the `whole` territory into tracts.
    """

    def __init__(self, whole: Territory, settings: CareSettings, reporter: Reporter) -> None:
        self._whole, self._settings, self._reporter = whole, settings, reporter
        self._by_row: dict[str, Floats] = {}
        self._care_field = CARE if CARE in whole.carried else settings.care_field
        self._visits_field = VISITS if VISITS in whole.carried else settings.visits_field
        care, visits = self._needed(whole, self._care_field, self._visits_field)
        self._access_by_row = self._read_access()
        self._warn_of_unserved(care, visits, self.demand(whole))
        self._check_kinds()
        self._check_period()

    def amounts(self, territory: Territory, field: str) -> Floats:
        """Any quantity of the units, of which a tract has its share."""
        if field in territory.carried:
            return territory.carried[field]
        if field not in self._by_row:
            whole, as_zero = self._whole, self._settings.empty_as_zero
            self._by_row[field] = fields.counts(
                whole.layer, field, whole.row_names, as_zero, self._reporter
            )
        return self._by_row[field][territory.rows] * territory.shares

    def demand(self, territory: Territory, care_field: str | None = None) -> Demand:
        """The demand of the chosen fields, or with the care of another and the same visits."""
        return self._reachable(territory, care_field or self._care_field, self._visits_field)

    def demand_of_care(self, territory: Territory, care_field: str) -> Demand:
        """The demand of a field of care alone, for a period whose visits are not given."""
        return self._reachable(territory, care_field, None)

    def staff_care(self, territory: Territory) -> dict[str, Floats]:
        """The care of each kind of staff that teams can reach, by its field."""
        access = self._access_by_row[territory.rows]
        kinds = self._settings.staff_fields or ()
        return {field: self.amounts(territory, field) * access for field in kinds}

    def _check_period(self) -> None:
        given = self._settings.days
        for field in filter(None, (self._settings.care_field, self._settings.visits_field)):
            if (days := days_in(field)) and not _FEWEST_DAYS <= given / days <= _MOST_DAYS:
                self._reporter.warn(
                    tr(
                        "By its name, {field} is for a period whose working days are {days:g}, "
                        "but the period is set to {given:g}. Unless you change 'Days in the "
                        "period', hours and staff will be wrong.",
                        field=field,
                        days=days,
                        given=given,
                    )
                )

    def _check_kinds(self) -> None:
        whole = self._whole
        if not (kinds := self.staff_care(whole)):
            return
        care = self.demand(whole).care_min
        excess = np.sum(list(kinds.values()), axis=0) - care
        if (over := np.maximum(excess, 0).sum() / care.sum()) > KINDS_SLACK:
            self._reporter.warn(
                tr(
                    "The kinds of staff (STAFF_FIELDS) hold more than the care, by {share:.1f} %, "
                    "most of all in {unit}. So their people add up to more than are needed. Check "
                    "that they are minutes of the same period, and do not overlap.",
                    share=100 * over,
                    unit=whole.names[int(excess.argmax())],
                )
            )
        if (under := np.maximum(-excess, 0).sum() / care.sum()) > KINDS_SLACK:
            self._reporter.guess(
                tr(
                    "{share:.1f} % of the care is of no kind of staff (STAFF_FIELDS), and is "
                    "shown as 'other'.",
                    share=100 * under,
                )
            )

    def _needed(
        self, territory: Territory, care_field: str | None, visits_field: str | None
    ) -> tuple[Floats, Floats]:
        """Care and visits, reachable or not. Either stands in for the other."""
        if care_field and visits_field:
            return self.amounts(territory, care_field), self.amounts(territory, visits_field)
        if care_field:
            care = self.amounts(territory, care_field)
            return care, care / self._settings.visit_minutes
        if visits_field:
            visits = self.amounts(territory, visits_field)
            return visits * self._settings.visit_minutes, visits
        raise InputError(
            tr("Choose the field that holds care (CARE_FIELD) or visits (VISITS_FIELD).")
        )

    def _reachable(
        self, territory: Territory, care_field: str | None, visits_field: str | None
    ) -> Demand:
        care, visits = self._needed(territory, care_field, visits_field)
        access = self._access_by_row[territory.rows]
        if not (care * access).any():
            raise InputError(
                tr(
                    "{field} is zero for all units ({units}), so there is nothing to balance.",
                    field=self._settings.access_field if care.any() else care_field or visits_field,
                    units=short_list(territory.names),
                )
            )
        return Demand(care * access, visits * access, access, float(care @ (1 - access)))

    def _read_access(self) -> Floats:
        whole, field = self._whole, self._settings.access_field
        if not field:
            return np.ones(len(whole))
        empty = 0.0 if self._settings.empty_as_zero else None
        by_row = fields.amounts(whole.layer, field, whole.row_names, empty=empty)
        if (too_high := np.flatnonzero(by_row[whole.rows] > 1)).size:
            raise InputError(
                tr(
                    "The share within reach, {field}, may not be over 1, but is for {units}.",
                    field=field,
                    units=short_list(whole.names[unit] for unit in too_high),
                )
            )
        return by_row

    def _warn_of_unserved(self, care: Floats, visits: Floats, reachable: Demand) -> None:
        if reachable.unserved_min > 0:
            self._reporter.warn(
                trn(
                    "Out of reach are {minutes:,.0f} minutes of care ({share:.1f} %) and "
                    "{count:,} visit, which go unserved, most of all in {unit}.",
                    "Out of reach are {minutes:,.0f} minutes of care ({share:.1f} %) and "
                    "{count:,} visits, which go unserved, most of all in {unit}.",
                    round(float(visits @ (1 - reachable.access))),
                    minutes=reachable.unserved_min,
                    share=100 * reachable.unserved_min / care.sum(),
                    unit=self._whole.names[int((care * (1 - reachable.access)).argmax())],
                )
            )
