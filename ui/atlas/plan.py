"""A plan as the maps show it: districts, each with its places and their tracts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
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
from ..layers.files import assumed_encoding, settle_encoding
from ..layers.read import Snapshot
from ..layers.record import added_field, record_of
from ..layers.setup import Setup
from ..layers.stored import file_of
from ..widgets import guess
from .ground import Ground, united
from .pace import Pace

_OF_TRACTS = ("unit_id", "split", "tract_id", "tract_name")
_CODE = re.compile(r"(?=\S*\d)\S+")
_MOST_EMPTY = 0.02  # of the units
_GOLDEN_TURN = 0.382  # of the circle of hues, so that no two of the first districts look alike


class Tract(NamedTuple):
    """A part of a split unit. It may have neither a code nor a name."""

    code: str
    name: str
    shape: QgsGeometry


@dataclass
class Place:
    """A unit, or those tracts of it that are in one district. The whole unit has `pieces`.

    It `is_alone` if no other unit has its name. `weight` is its care or else its area, by which
    a crowded map chooses the places that it names.
    """

    code: str
    name: str
    is_alone: bool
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
    """Takes all that it needs of a layer at once, as the layer may change or go afterwards.

    `guessed` is the field that the units are called by, where nobody has said which.
    """

    def __init__(self, layer: QgsVectorLayer, setup: Setup) -> None:
        self._units, self._settings = Snapshot.of(layer), setup.settings
        if (file := file_of(layer)) and (encoding := assumed_encoding(layer, file)):
            settle_encoding(self._units, file, encoding)
        self._field: str = setup.settings["DISTRICT_FIELD"]
        if not any(self._text(unit, self._field) for unit in self._units.features):
            raise InputError(tr("{field} is empty: it holds no plan.", field=self._field))
        self._own = {name: added_field(layer, name, 0) for name in _OF_TRACTS}
        districts = QgsProject.instance().mapLayer(setup.districts)
        self._colours = _colours(layer, self._field) | _colours(districts, "district")
        self._pieces = Counter(map(self._whole, self._units.features))
        # Tracts give every unit an id, which is only its row's number if it had none.
        has_ids = record_of(layer).get("settings", setup.settings).get("ID_FIELD")
        code, name = self._present("ID_FIELD") if has_ids else "", self._present("NAME_FIELD")
        wholes = list({self._whole(unit): unit for unit in self._units.features}.values())
        columns = {} if name else self._columns(wholes)
        self._name_field = name or guess.name_field(columns)
        self._code_field = code or (None if self._name_field else guess.id_field(columns))
        self.guessed = None if name else self._name_field or (None if code else self._code_field)
        self._names = Counter(self._text(unit, self._name_field) for unit in wholes)
        care = self._present("CARE_FIELD") or self._present("VISITS_FIELD")
        # Where many units have no patient, naming the others first would point at homes.
        empty = sum(not care or not _number(unit[care]) for unit in wholes)
        self._care = care if empty <= _MOST_EMPTY * len(wholes) else ""
        self.ground = Ground(self._units)

    def districts(self, figures: list[DistrictFigures], pace: Pace) -> list[District]:
        """The districts in their order, and last any units that have none."""
        left = {unit.id(): unit for unit in self._units.features}
        groups: list[tuple[int, str, DistrictFigures | None, list[QgsFeature]]]
        if figures:
            groups = [(f["number"], f["team"], f, list(map(left.pop, f["ids"]))) for f in figures]
        else:
            groups = [(number, team, None, units) for number, team, units in self._unscored(left)]
        groups.sort(key=lambda group: group[0])
        if left:
            groups.append((0, tr("No district"), None, list(left.values())))
        districts = []
        for number, team, own, units in groups:
            other = QColor.fromHsvF(number * _GOLDEN_TURN % 1, 0.7, 0.85).name()
            label = self._text(units[0], self._field).casefold()
            colour = self._colours.get(label, other) if number else OTHER_COLOUR
            places = self._places(units, pace)
            shape = united([place.shape for place in places])
            office = self.ground.point(*own["office"]) if own and own["office"] else None
            districts.append(District(number, _label(team), colour, own, places, shape, office))
        return districts

    def _unscored(self, left: dict[int, QgsFeature]) -> Iterator[tuple[int, str, list[QgsFeature]]]:
        """Take each district's units out of `left`, by the district field alone."""
        members: dict[str, list[QgsFeature]] = {}
        for unit in self._units.features:
            if label := self._text(unit, self._field):
                members.setdefault(label.casefold(), []).append(left.pop(unit.id()))
        labels = in_order(self._text(units[0], self._field) for units in members.values())
        numbered = are_numbers(labels)
        for position, label in enumerate(labels, 1):
            units = members[label.casefold()]
            teams = Counter(self._text(unit, self._settings.get("TEAM_FIELD")) for unit in units)
            yield (
                (int(label), teams.most_common()[0][0], units)
                if numbered
                else (position, label, units)
            )

    def _places(self, units: list[QgsFeature], pace: Pace) -> list[Place]:
        places: dict[Any, Place] = {}
        for unit in units:
            pace.breathe()
            whole, shape = self._whole(unit), self.ground.shape(unit.geometry())
            place = places.setdefault(whole, self._place(unit))
            code, name = (self._text(unit, self._own[key]) for key in ("tract_id", "tract_name"))
            place.tracts.append(Tract(code, name, shape))
            place.weight += _number(unit[self._care]) if self._care else shape.area()
        for place in places.values():
            place.shape = united([tract.shape for tract in place.tracts])
        return list(places.values())

    def _place(self, unit: QgsFeature) -> Place:
        name, pieces = self._text(unit, self._name_field), self._pieces[self._whole(unit)]
        code = self._code_field and (self._split_from(unit) or self._text(unit, self._code_field))
        if not name:
            name, code = code or "", ""
        is_alone = self._names[name] <= 1
        if is_alone and _CODE.fullmatch(name):  # such as a hexagon's K12
            return Place(name, "", True, pieces)
        return Place(code or "", name, is_alone, pieces)

    def _whole(self, unit: QgsFeature) -> Any:
        """What the tracts of one split unit have in common, and no other unit has."""
        return self._split_from(unit) or unit.id()

    def _split_from(self, unit: QgsFeature) -> str:
        is_tract = self._text(unit, self._own["split"]) == "1"
        return re.sub(r"#\d+$", "", self._text(unit, self._own["unit_id"])) if is_tract else ""

    def _present(self, setting: str) -> str:
        name: str = self._settings.get(setting) or ""
        return name if self._units.fields.lookupField(name) >= 0 else ""

    def _columns(self, units: list[QgsFeature]) -> guess.Columns:
        """The fields that might name the units."""
        taken = {self._field, self._settings.get("TEAM_FIELD"), "old_fid", *self._own.values()}
        names = (name for name in self._units.fields.names() if name not in taken)
        return {name: [unit[name] for unit in units] for name in names}

    def _text(self, unit: QgsFeature, name: str | None) -> str:
        place = self._units.fields.lookupField(name) if name else -1
        return "" if place < 0 else _label(unit.attribute(place))


def _number(cell: Any) -> float:
    return cell if isinstance(cell, (int, float)) else 0


def _label(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if is_null(cell) else " ".join(str(cell).split())


def _colours(layer: QgsVectorLayer | None, by: str) -> dict[str, str]:
    """The colour of each value, if the layer is drawn by that field."""
    entries = categories_by(layer, by).values()
    return {_label(each.value()).casefold(): each.symbol().color().name() for each in entries}
