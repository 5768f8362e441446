"""A plan as the maps show it: districts, each with its places and their tracts."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qgis.core import QgsFeature, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from ...core.common.errors import InputError
from ...core.common.i18n import tr
from ...core.common.labels import are_numbers, in_order
from ...core.interface.atlas import DistrictFigures
from ...core.interface.results import OTHER_COLOUR
from ..editor.legend import categories_by
from ..layers.compat import is_null
from ..layers.read import Snapshot
from ..layers.record import added_field, record_of
from ..layers.setup import Setup
from ..widgets import guess
from .ground import Ground, united
from .pace import Pace

_GOLDEN_TURN = 0.382  # of the circle of hues, so that no two of the first districts look alike


class Tract(NamedTuple):
    """A part of a split unit. It may have neither a code nor a name."""

    code: str
    name: str
    shape: QgsGeometry


@dataclass
class Place:
    """A unit, or those tracts of it that are in one district. The whole unit has `pieces`.

    `weight` is its care or else its area, by which a crowded map chooses the places that it names.
    """

    code: str
    name: str
    pieces: int
    weight: float = 0
    tracts: list[Tract] = field(default_factory=list)
    shape: QgsGeometry = field(default_factory=QgsGeometry)

    @property
    def title(self) -> str:
        """What people call the whole unit."""
        return self.name or self.code

    @property
    def is_part(self) -> bool:
        """Whether other districts have the rest of it."""
        return len(self.tracts) < self.pieces


@dataclass
class District:
    """A district, or with the number 0 the units that are in none."""

    number: int
    team: str
    colour: str
    figures: DistrictFigures | None
    places: list[Place]
    shape: QgsGeometry
    office: QgsGeometry | None

    @property
    def title(self) -> str:
        """What people call it."""
        return self.team or tr("District {number}", number=self.number)


class PlanReader:
    """Takes all that it needs of a layer at once, as the layer may change or go afterwards."""

    def __init__(self, layer: QgsVectorLayer, setup: Setup) -> None:
        self._units, self._settings = Snapshot.of(layer), setup.settings
        self._field: str = setup.settings["DISTRICT_FIELD"]
        if not any(self._text(unit, self._field) for unit in self._units.features):
            raise InputError(tr("{field} is empty: it holds no plan.", field=self._field))
        self._own = {
            name: added_field(layer, name, 0)
            for name in ("unit_id", "split", "tract_id", "tract_name")
        }
        districts = QgsProject.instance().mapLayer(setup.districts)
        self._colours = _colours(layer, self._field) | _colours(districts, "district")
        # Tracts give every unit an id, which is only its row's number if it had none.
        has_ids = record_of(layer).get("settings", setup.settings).get("ID_FIELD")
        self._code_field = self._present("ID_FIELD") if has_ids else ""
        self._care = self._present("CARE_FIELD") or self._present("VISITS_FIELD")
        self._name_field = self._present("NAME_FIELD") or self._guessed_names()
        self.guessed = "" if self._present("NAME_FIELD") else self._name_field
        self.ground = Ground(self._units)

    def districts(self, figures: list[DistrictFigures], pace: Pace) -> list[District]:
        """The districts in their order, and last any units that have none."""
        members: dict[str, list[QgsFeature]] = {}
        for unit in self._units.features:
            members.setdefault(self._text(unit, self._field).casefold(), []).append(unit)
        labels = in_order(self._text(units[0], self._field) for units in members.values())
        scored = {_label(each["cell"]).casefold(): each for each in figures}
        pieces = Counter(map(self._whole, self._units.features))
        numbered, districts = are_numbers(labels), []
        for position, label in enumerate([*labels, *[""] * ("" in members)], 1):
            units, own = members[label.casefold()], scored.get(label.casefold())
            if not label:
                number, team = 0, tr("No district")
            elif own:
                number, team = own["number"], own["team"]
            else:
                number, team = (int(label), self._team(units)) if numbered else (position, label)
            other = QColor.fromHsvF(position * _GOLDEN_TURN % 1, 0.7, 0.85).name()
            colour = self._colours.get(label.casefold(), other) if label else OTHER_COLOUR
            places = self._places(units, pieces, pace)
            shape = united([place.shape for place in places])
            office = self.ground.point(*own["office"]) if own and own["office"] else None
            districts.append(District(number, team, colour, own, places, shape, office))
        return sorted(districts, key=lambda district: (not district.number, district.number))

    def _places(self, units: list[QgsFeature], pieces: Counter[Any], pace: Pace) -> list[Place]:
        places: dict[Any, Place] = {}
        for unit in units:
            pace.breathe()
            whole, name = self._whole(unit), self._text(unit, self._name_field)
            code = self._code_field and (
                self._split_from(unit) or self._text(unit, self._code_field)
            )
            place = places.setdefault(whole, Place(code, name, pieces[whole]))
            code, name = (self._text(unit, self._own[key]) for key in ("tract_id", "tract_name"))
            place.tracts.append(Tract(code, name, self.ground.shape(unit.geometry())))
            care = unit[self._care] if self._care else place.tracts[-1].shape.area()
            place.weight += care if isinstance(care, (int, float)) else 0
        for place in places.values():
            place.shape = united([tract.shape for tract in place.tracts])
        return list(places.values())

    def _whole(self, unit: QgsFeature) -> Any:
        """What the tracts of one split unit have in common, and no other unit has."""
        return self._split_from(unit) or unit.id()

    def _split_from(self, unit: QgsFeature) -> str:
        is_tract = self._text(unit, self._own["split"]) == "1"
        return re.sub(r"#\d+$", "", self._text(unit, self._own["unit_id"])) if is_tract else ""

    def _team(self, units: list[QgsFeature]) -> str:
        teams = Counter(self._text(unit, self._settings.get("TEAM_FIELD")) for unit in units)
        return teams.most_common(1)[0][0]

    def _present(self, setting: str) -> str:
        name: str = self._settings.get(setting) or ""
        return name if self._units.fields.lookupField(name) >= 0 else ""

    def _guessed_names(self) -> str:
        wholes = {self._whole(unit): unit for unit in self._units.features}.values()
        taken = {self._field, self._settings.get("TEAM_FIELD"), *self._own.values()}
        names = [name for name in self._units.fields.names() if name not in taken]
        return guess.name_field({name: [unit[name] for unit in wholes] for name in names}) or ""

    def _text(self, unit: QgsFeature, name: str | None) -> str:
        place = self._units.fields.lookupField(name) if name else -1
        return "" if place < 0 else _label(unit.attribute(place))


def _label(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if is_null(cell) else " ".join(str(cell).split())


def _colours(layer: QgsVectorLayer | None, by: str) -> dict[str, str]:
    """The colour of each value, if the layer is drawn by that field."""
    entries = categories_by(layer, by).values()
    return {_label(each.value()).casefold(): each.symbol().color().name() for each in entries}
