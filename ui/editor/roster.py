"""Renaming, adding and removing a district, each as one step that can be undone."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

from qgis.core import QgsFeature

from ...core.common.errors import InputError
from ...core.common.i18n import tr
from ...core.common.labels import Labels, whole_number
from ...core.common.names import free_name
from ...core.interface.messages import DistrictNames
from ..layers.setup import RENAMED_FIELD, remember
from .unit_layer import UnitLayer, label_of

_LONGEST_NAME = 60  # letters, so that a name fits a label, and any format's field


def step_titles() -> tuple[str, str, str]:
    """What the three are called on the undo stack, which keeps no other mark of them."""
    return tr("Rename a district"), tr("Add a district"), tr("Remove a district")


class Roster:
    """Changes which districts a plan has. Each method raises `InputError` if it must refuse."""

    def __init__(
        self, units: UnitLayer, districts: list[DistrictNames], homes: dict[int, int]
    ) -> None:
        if teams := units.setup.tables.get("TEAMS"):
            raise InputError(
                tr(
                    "The districts are the teams of {table}, with their names, sizes and bases. "
                    "Change that table and make a new plan, or do without it in 'Settings…'.",
                    table=teams["name"],
                )
            )
        self._units, self._districts, self._homes = units, districts, homes
        self._settings = units.setup.settings_for(units.layer)

    def rename(self, district: int, text: str) -> None:
        """Give a district a name. If the others have none, they are named as they are shown."""
        units, old, name = self._units, self._districts[district], " ".join(text.split())
        if name in ("", old["title"]):
            return
        self._check(name, old)
        field = self._settings["TEAM_FIELD"] or free_name("team", units.layer.fields().names())
        names = [name if each is old else each["title"] for each in self._districts]
        known = Labels.of(label_of(each["cell"]) for each in self._districts)
        with units.command(step_titles()[0]):
            units.ensure_field(field, "text")
            self._check_room(field, name)
            for feature in list(units.features()):
                j = known.find(label_of(feature[units.district_field]))
                if j is not None and feature[field] != names[j]:
                    units.write(feature, field, names[j])
            for feature in self._naming(units.lock_field, [old["team"]]):
                self._check_room(units.lock_field, name)
                units.write(feature, units.lock_field, name)
            self._rename_today(old["team"], name)
        units.setup.settings["TEAM_FIELD"] = field
        remember(units.layer, units.setup)

    def add(self, ids: list[int]) -> Any:
        """Make a new district of those of these units that are not locked, and give its cell."""
        units, districts = self._units, self._districts
        if not (free := set(ids) - units.locked(ids)):
            raise InputError(tr("Those units are locked. Unlock them, or choose others."))
        taken = Labels.of(text for d in districts for text in (label_of(d["cell"]), d["title"]))
        numbers = [whole_number(label_of(each["cell"])) for each in districts]
        first = max([len(districts), *filter(None, numbers)]) + 1
        titles = ((n, tr("District {number}", number=n)) for n in count(first))
        number, title = next(each for each in titles if each[1] not in taken)
        cell: Any = number
        if isinstance(districts[0]["cell"], str):
            cell = title if None in numbers else str(number)
            self._check_room(units.district_field, cell)
        new: DistrictNames = {
            "title": title,
            "number": number,
            "team": title if any(each["team"] for each in districts) else "",
            "cell": cell,
            "lock": {"text": None, "number": None},
        }
        with units.command(step_titles()[1]):
            units.assign(dict.fromkeys(free, -1), [new], self._homes)
            units.mark(free, kept=True)
        return cell

    def check_removal(self, district: int) -> None:
        """Refuse to remove the only district that has units."""
        others = (each for j, each in enumerate(self._districts) if j != district)
        if not any(map(self._units.members, others)):
            raise InputError(tr("The only district cannot be removed."))

    def remove(self, district: int, moves: Mapping[int, int]) -> None:
        """Give a district's units to others, and lift the locks that name it."""
        units, lock = self._units, self._districts[district]["lock"]
        with units.command(step_titles()[2]):
            units.assign(moves, self._districts, self._homes)
            units.mark(moves, kept=False)
            for feature in self._naming(units.lock_field, [lock["text"], lock["number"]]):
                units.write(feature, units.lock_field, None)

    def _check(self, name: str, old: DistrictNames) -> None:
        if whole_number(name) is not None:
            raise InputError(tr("A name needs a letter, or it would be taken for a number."))
        if len(name) > _LONGEST_NAME:
            raise InputError(tr("A name can have up to {most} letters.", most=_LONGEST_NAME))
        if name in Labels.of(each["title"] for each in self._districts if each is not old):
            raise InputError(tr("Another district is already called {name}.", name=name))

    def _check_room(self, name: str, text: str) -> None:
        field = self._units.layer.fields().field(name)
        if field.isNumeric() or 0 < field.length() < len(text):
            raise InputError(tr("The field {field} cannot hold '{name}'.", field=name, name=text))

    def _rename_today(self, old: str, new: str) -> None:
        """Today's plan must know the new name, or all of the district would count as moved.

        Its own field is the user's, so a copy is changed.
        """
        units, field = self._units, self._settings.get("CURRENT_FIELD")
        if not field or not (renamed := {each.id() for each in self._naming(field, [old])}):
            return
        copy = units.setup.own_field(units.layer, RENAMED_FIELD)
        units.ensure_field(copy, "text")
        for feature in list(units.features(renamed if copy == field else None)):
            label = new if feature.id() in renamed else label_of(feature[field])
            units.write(feature, copy, label or None)

    def _naming(self, field: str, labels: Iterable[Any]) -> list[QgsFeature]:
        """The units whose cell in a field is one of these labels."""
        if self._units.layer.fields().lookupField(field) < 0:
            return []
        known = Labels({label_of(label): 0 for label in labels})
        return [each for each in self._units.features() if label_of(each[field]) in known]
