"""The demand of later years, from fields of minutes, people or visits, or from a growth a year."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from enum import IntEnum
from typing import Any

from qgis.core import QgsVectorLayer

from ...core.common.errors import InputError
from ...core.common.i18n import tr
from ...core.interface.demand import DEMAND
from ...core.interface.parameters import Choice, Field, Number, Text
from ..widgets import guess
from ..widgets.form import Form
from ..widgets.guess import Holds
from .steps import RunStep


class LaterFrom(IntEnum):
    """The options of LATER_FROM."""

    MINUTES = 0
    PEOPLE = 1
    GROWTH = 2


# Questions that only the dialog asks.
LATER_YEARS = (
    Choice(
        "LATER_FROM",
        "Take the years from",
        "Whichever you have. With people or visits, each unit's care follows their number.",
        default=LaterFrom.MINUTES,
        options=(
            "Fields of minutes of care",
            "Fields of people or visits",
            "A growth a year",
        ),
    ),
    Field(
        "CARE_FIELDS",
        "Fields, one for each year",
        "Only fields of numbers that could be demand are listed.",
        optional=True,
        multiple=True,
    ),
    Text("YEARS", "Years", "Such as 2025-2030, or 2025, 2030.", optional=True),
    Number(
        "GROWTH",
        "Growth of demand (% a year)",
        "The same for all units. It may be negative.",
        default=2.0,
        minimum=-99,
        maximum=1000,
    ),
    Field(
        "GROWTH_COLUMN",
        "Or each unit's own growth",
        "A field with each unit's growth, in per cent a year.",
        optional=True,
    ),
)

_YEAR = re.compile(r"(?<!\d)(?:19|2[01])\d\d(?!\d)")
_NO_DEMAND = re.compile(
    r"(?<![a-z])(fid|id|no|nr|code|zip|lat|lon|latitude|longitude|x|y|area|km|pct|district|moved|"
    r"split|share)(?![a-z])"
)
_YEARS_AHEAD = (0, 5, 10)
_OF_THE_UNITS = ("INPUT", "ID_FIELD", "NAME_FIELD", "XY_COLUMNS", "XY_CRS", "EMPTY_AS_ZERO")


class LaterYears:
    """The rows of a study's page that ask for the years, filled in with a guess.

    `own_field` is the one that the plan's demand came from. Unless the years are `needed`, the
    study can go without.
    """

    def __init__(
        self, form: Form, settings: dict[str, Any], own_field: str | None, needed: bool
    ) -> None:
        self._form = form
        self._settings, self._own_field, self._needed = settings, own_field, needed
        offered = demand_fields(self._form.layer("INPUT"), settings)
        self._form.editors["CARE_FIELDS"].control.clear()
        self._form.editors["CARE_FIELDS"].control.addItems(offered)
        source, fields = guess_years(offered, settings.get("CARE_FIELD"), own_field)
        self._form.set(
            LATER_FROM=source if fields or not needed else LaterFrom.GROWTH,
            CARE_FIELDS=fields,
            YEARS=", ".join(str(date.today().year + ahead) for ahead in _YEARS_AHEAD),
        )
        self._form.editors["CARE_FIELDS"].changed.connect(self._guess_contents)

    def wanted(self) -> dict[str, bool]:
        """Which of the rows the present choice has a use for."""
        grows = self._form["LATER_FROM"] == LaterFrom.GROWTH
        return {
            "LATER_FROM": True,
            "CARE_FIELDS": not grows,
            "YEARS": grows,
            "GROWTH": grows and not self._form["GROWTH_COLUMN"],
            "GROWTH_COLUMN": grows,
        }

    def in_words(self) -> str:
        """What is assumed of the present choice, if anything."""
        fields, source = self._fields(), self._form["LATER_FROM"]
        if source == LaterFrom.GROWTH:
            text = tr("The plan's demand is taken to be that of the first year.")
            if self._form["GROWTH_COLUMN"]:
                return text
            return f"{text} " + tr(
                "Growth that is the same everywhere needs more people, but hardly moves a border. "
                "For that, give each unit's own growth, or its population in each year."
            )
        if source == LaterFrom.PEOPLE and fields:
            return tr(
                "The plan's demand is taken to go with {field}. In the other years, each unit's "
                "care rises or falls as its number does.",
                field=self._base(fields),
            )
        return tr("The fields are read as minutes of care, like the plan's.") if fields else ""

    def steps(self, study: RunStep) -> list[RunStep]:
        """The study with the care of each year, after a step that works that out if need be."""
        fields, source = self._fields(), self._form["LATER_FROM"]
        if source == LaterFrom.GROWTH:
            if not self._form["YEARS"]:
                raise InputError(tr("Give the years, such as 2025, 2030."))
            wanted = self.wanted()
            asked = {n: self._form[n] for n in ("YEARS", "GROWTH", "GROWTH_COLUMN") if wanted[n]}
            return self._projected(study, asked)
        if self._needed and len(fields) < 2:
            raise InputError(tr("Tick a field for each of two or more years, or give a growth."))
        if source == LaterFrom.PEOPLE and fields:
            years = [_year(name) for name in fields]
            if not all(years) or len(set(years)) < len(years):
                raise InputError(
                    tr("Each field of people or visits needs its own year in its name: pop_2030.")
                )
            base = self._base(fields)
            asked = {"POPULATION_COLUMNS": ";".join(fields), "BASE_YEAR": _year(base)}
            steps = self._projected(study, asked)
            return self._with_visits(steps, are_the_firsts=base == fields[0])
        if fields:
            study.values["CARE_FIELDS"] = fields
        return self._with_visits([study], fields[:1] == [self._settings.get("CARE_FIELD")])

    def _projected(self, study: RunStep, projection: dict[str, Any]) -> list[RunStep]:
        """An estimate that repeats the plan's demand and projects it, and the study of that."""
        care, visits = (self._settings.get(name) for name in ("CARE_FIELD", "VISITS_FIELD"))
        minutes = self._settings.get("VISIT_MINUTES") or self._form["VISIT_MINUTES"]
        values = {name: self._settings.get(name) for name in _OF_THE_UNITS}
        values["PROFILES"] = [care or visits, 1 / minutes if care else 1, minutes, ""]
        earlier = {"INPUT": "OUTPUT"} if "INPUT" in study.taken else {}
        taken = {"INPUT": "OUTPUT", "CARE_FIELDS": "CARE_FIELDS"}
        notes = "\n".join(filter(None, [study.values.get("NOTES"), self.in_words()]))
        return [
            RunStep.of(DEMAND, {**values, **projection}, **earlier),
            replace(study, values={**study.values, "NOTES": notes}, taken=taken),
        ]

    def _with_visits(self, steps: list[RunStep], are_the_firsts: bool) -> list[RunStep]:
        """A plan for several years takes only the visits of its first."""
        if self._needed and not are_the_firsts:
            steps[-1].values.pop("VISITS_FIELD", None)
            steps[-1].taken.pop("VISITS_FIELD", None)
        return steps

    def _fields(self) -> list[str]:
        return list(self._form["CARE_FIELDS"] or ())

    def _base(self, fields: list[str]) -> str:
        return self._own_field if self._own_field and self._own_field in fields else fields[0]

    def _guess_contents(self) -> None:
        if kinds := {guess.holds(name) for name in self._fields()} - {None}:
            minutes = kinds == {Holds.MINUTES}
            self._form.set(LATER_FROM=LaterFrom.MINUTES if minutes else LaterFrom.PEOPLE)


def demand_fields(layer: QgsVectorLayer | None, settings: dict[str, Any]) -> list[str]:
    """The fields of numbers that could be demand: those without a year first, then by year."""
    others = {
        settings.get(f"{name}_FIELD")
        for name in ("ID", "NAME", "CURRENT", "LOCK", "ZONE", "GROUP", "ACCESS", "DISTRICT")
    }

    def could_be(name: str, cells: list[Any]) -> bool:
        amounts = [_amount(cell) for cell in cells if cell not in (None, "")]
        if name in others or not amounts or min(amounts) < 0 or _NO_DEMAND.search(name.lower()):
            return False
        is_text = any(isinstance(cell, str) for cell in cells)
        is_known = bool(_year(name)) or guess.holds(name) is not None
        counts_rows = sorted(amounts) == list(range(1, len(cells) + 1))
        return is_known or not (is_text or counts_rows or guess.id_field({name: cells}))

    return sorted((n for n, cells in guess.sampled(layer).items() if could_be(n, cells)), key=_year)


def guess_years(
    names: Iterable[str], care_field: str | None, own_field: str | None
) -> tuple[LaterFrom, list[str]]:
    """The fields that differ only by their year and say most exactly what care is needed."""
    names = list(names)
    families: dict[str, list[str]] = {}
    for name in filter(_year, names):
        families.setdefault(_YEAR.sub("", name).lower(), []).append(name)

    def doubt(family: list[str]) -> tuple[bool, int, int]:
        holds = guess.holds(family[0])
        return own_field not in family, len(Holds) if holds is None else holds, -len(family)

    for family in sorted(families.values(), key=doubt):
        if care_field in family or guess.holds(family[0]) == Holds.MINUTES:
            first = [name for name in names if name == care_field and not _year(name)]
            if len(first + family) > 1:
                return LaterFrom.MINUTES, first + family
        elif len(family) > 1:
            return LaterFrom.PEOPLE, family
    return LaterFrom.MINUTES, []


def _year(name: str) -> int:
    """The year in a name, or 0."""
    years = _YEAR.findall(name)
    return int(years[0]) if len(years) == 1 else 0


def _amount(cell: Any) -> float:
    """A cell as a number, or -1 if it is none."""
    try:
        return float(cell)
    except (TypeError, ValueError):
        return -1
