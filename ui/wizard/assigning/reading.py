"""Which settings an assignment uses, and which columns the engine reads."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject

from ....core.interface.assign import ASSIGN, WEIGHTS, BorderPolicy, Priority, TravelLoad
from ....core.interface.parameters import Field
from ....core.interface.territory import NEIGHBOURS
from ...widgets.form import Form
from .summary import nurse_title

COLUMNS = {
    table: [p.name for p in ASSIGN.parameters if isinstance(p, Field) and p.layer == table]
    for table in ("NURSES", "PATIENTS")
}
_OF_MINUTES = (
    *("SURPLUS_TEAM", "EVENNESS", "FULL_TIME_HOURS", "SPEED", "DETOUR", "STOP_MINUTES"),
    *("GUESS_COLUMNS", "NURSE_HOURS_FIELD", "NURSE_MAX_HOURS_FIELD", "NURSE_SKILLS_FIELD"),
    *("NURSE_LANGUAGES_FIELD", "NURSE_NOT_WITH_FIELD", "PATIENT_NEEDS_FIELD"),
    *("PATIENT_LANGUAGE_FIELD", "PATIENT_NOT_WITH_FIELD", "PATIENT_CARE_FIELD"),
)
_OF_A_RESULT = re.compile(r"(assigned|usual)(_\d+)?")
_OF_STEPS = (
    "PRIORITY",
    "CROSSING",
    "REPLAY",
    "PATIENT_ARRIVAL_FIELD",
    *(p.name for p in NEIGHBOURS),
)
_OF_A_MAP = (
    *("DISTRICT_FIELD", "ID_FIELD", "NAME_FIELD", "PATIENT_SNAP"),
    *("NURSE_UNITS_FIELD", "PATIENT_UNIT_FIELD"),
)


def by_minutes(form: Form) -> bool:
    """Whether loads are minutes, and not the paper's."""
    return bool(form["TRAVEL_LOAD"] == TravelLoad.MINUTES)


def in_use(form: Form) -> dict[str, bool]:
    """Whether each of those settings counts that depend on the model or on other settings."""
    minutes, has_map = by_minutes(form), form["INPUT"] is not None
    has_districts, is_free = has_map and bool(form["DISTRICT_FIELD"]), not form["ABSENT"]
    as_set = not minutes and form["PRIORITY"] == Priority.AS_SET
    return {
        **dict.fromkeys(_OF_MINUTES, minutes),
        **dict.fromkeys(_OF_STEPS, not minutes),
        **dict.fromkeys(_OF_A_MAP, has_map),
        **dict.fromkeys((p.name for p in WEIGHTS), as_set),
        "TRAVEL_TIMES": minutes and has_map,
        "TRAVEL_UNIT": minutes and has_map and form["TRAVEL_TIMES"] is not None,
        "BORDERS": has_districts,
        "POOLS": has_districts and form["BORDERS"] == BorderPolicy.POOLED,
        "KEEP_CURRENT": is_free,
        "MAX_CHANGES": is_free and form["KEEP_CURRENT"],
    }


def values_in_use(form: Form) -> dict[str, Any]:
    """The algorithm's parameters, without those that are hidden."""
    wanted = in_use(form)
    return {name: value for name, value in form.values().items() if wanted.get(name, True)}


def roster(found: dict[str, Any]) -> dict[str, str]:
    """What each nurse is called, by her id, according to a check."""
    return {key: nurse_title(key, name) for key, name in found.get("ROSTER", [])}


class Reading(QObject):
    """Shows in the boxes what the engine has read: the headings, its guesses, and the nurses.

    Emptying a box ends the guessing, and makes the other guesses the user's own choices. A
    choice holds for any later table that has the column.
    """

    def __init__(self, form: Form) -> None:
        super().__init__(form)
        self._form = form
        self._refused: set[str] = set()  # the boxes that the user has emptied
        self._chosen: dict[str, str | None] = {}
        self._tables: dict[str, str | None] = {}  # the layers that the boxes last listed
        form.restored.connect(self._restored)
        form.editors["TRAVEL_LOAD"].changed.connect(self._model_chosen)
        form.editors["GUESS_COLUMNS"].control.clicked.connect(self._guessing_clicked)
        for table, names in COLUMNS.items():
            form.editors[table].layer_changed.connect(partial(self._table_chosen, table))
            for name in names:
                form.editors[name].control.activated.connect(partial(self._picked, name))
                form.editors[name].changed.connect(partial(self._note, table, name))

    def show(self, found: dict[str, Any]) -> None:
        """Take the values of a check."""
        form, used = self._form, found.get("USED", {})
        form.editors["ABSENT"].offer(roster(found))
        for table, names in COLUMNS.items():
            form.offer_fields(table, found.get(table, []))
            self._choose_again(table, found.get(table, []))
            for name in names:
                form.editors[name].suggest(used.get(name))
        if form["GUESS_COLUMNS"] and any(map(used.get, self._refused)):
            self._settle()

    def _table_chosen(self, table: str, layer: QgsVectorLayer | None) -> None:
        self._refused.difference_update(COLUMNS[table])
        self._tables[table] = None if layer is None else layer.id()
        self._form.set(GUESS_COLUMNS=True)
        if table == "NURSES":
            self._form.set(ABSENT=None)
        else:
            self._form.set(KEEP_CURRENT=True, MAX_CHANGES=0)
        if layer is not None:
            self._choose_again(table, layer.fields().names())

    def _note(self, table: str, name: str) -> None:
        """Remember a choice, unless a new table has emptied the box or it is a result's nurses."""
        layer, column = self._form.layer(table), self._form[name]
        is_same = layer is not None and layer.id() == self._tables.get(table)
        if is_same and not _OF_A_RESULT.fullmatch(column or ""):
            self._chosen[name] = column

    def _choose_again(self, table: str, headings: list[str]) -> None:
        is_result = any(map(_OF_A_RESULT.fullmatch, headings))  # which has later nurses
        for name in COLUMNS[table]:
            is_free = self._form[name] is None and not (is_result and name == "PATIENT_NURSE_FIELD")
            if is_free and (column := self._chosen.get(name)) in headings:
                self._form.set(**{name: column})
                self._form.changed.emit()

    def _restored(self) -> None:
        self._refused.clear()
        for table, names in COLUMNS.items():
            for name in names:
                if self._form[name] is None:
                    self._chosen.pop(name, None)
                self._note(table, name)

    def _model_chosen(self) -> None:
        """The paper's model guesses no columns, so it is given those that were guessed."""
        if not by_minutes(self._form):
            names = (*COLUMNS["NURSES"], *COLUMNS["PATIENTS"])
            self._form.set(**{name: self._form.editors[name].shown() for name in names})

    def _picked(self, name: str, _row: int) -> None:
        if self._form.editors[name].shown():
            self._refused.discard(name)
        elif by_minutes(self._form):
            self._refused.add(name)
            self._settle()

    def _guessing_clicked(self, is_on: bool) -> None:
        if is_on:
            self._refused.clear()
        else:
            self._settle()

    def _settle(self) -> None:
        form, names = self._form, (*COLUMNS["NURSES"], *COLUMNS["PATIENTS"])
        chosen = {n: None if n in self._refused else form.editors[n].shown() for n in names}
        form.set(**chosen, GUESS_COLUMNS=False)
        form.changed.emit()
