"""A plan that is being edited. The layer is the truth: whatever changes it, the figures follow."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import short_list, tr
from ...core.common.writing import AtomicWriter
from ...core.interface.editing import EDIT
from ...core.interface.messages import (
    CellChanges,
    Colouring,
    ColourRequest,
    DistrictNames,
    Drawing,
    MovePreview,
    Outline,
    PlanFigures,
    SuggestedMove,
)
from ..layers.compat import is_null
from ..layers.setup import Setup
from .district_layer import DistrictLayer
from .remote_session import RemoteSession
from .roster import Roster, step_titles
from .unit_layer import UnitLayer


class EditedPlan(QObject):
    """Keeps a layer's plan, the engine's copy of it and the districts layer in step.

    `figures` is None until the engine has read the plan, and while it cannot.
    """

    changed = pyqtSignal()  # the figures
    edited = pyqtSignal()  # the layer; the figures are on their way
    drawn = pyqtSignal()  # the districts layer
    marked = pyqtSignal()  # which units are kept
    previewed = pyqtSignal(object)  # a `MovePreview`, or None at its end
    suggested = pyqtSignal(list)  # of `SuggestedMove`
    told = pyqtSignal(str, bool)  # words, and whether they are a warning

    def __init__(self, layer: QgsVectorLayer, setup: Setup, parent: QObject) -> None:
        super().__init__(parent)
        self.units = UnitLayer(layer, setup)
        self.district_layer = DistrictLayer(layer, setup)
        self.districts: list[DistrictNames] = []
        self.closed: list[DistrictNames] = []  # those that were lost for want of units
        self.figures: PlanFigures | None = None
        self._homes: dict[int, int] = {}
        self._changes: dict[str, dict[int, Any]] = {}  # by field and unit, until they are sent
        self._touching: list[list[Any]] | None = None  # the cells of neighbours, as last coloured
        self._previewing: object = None
        self._session = RemoteSession(self)
        self._session.failed.connect(lambda why: self.told.emit(why, True))
        self._session.broken.connect(self._broken)
        self._reading = QTimer(self, singleShot=True, timeout=self._read)
        self._marking = QTimer(self, singleShot=True, interval=0, timeout=self.marked)
        self._step = layer.undoStack().index()
        self._is_reshaped = False  # districts were renamed, added or removed since the last reading
        self._connections = [
            (layer.undoStack().indexChanged, self._stepped),
            (layer.attributeValueChanged, self._cell_changed),
            (layer.afterCommitChanges, self._committed),
            (layer.afterRollBack, self.reread),
            (layer.featureAdded, self.reread),
            (layer.featureDeleted, self.reread),
            (layer.geometryChanged, self.reread),
            (layer.updatedFields, self._fields_changed),
            (layer.subsetStringChanged, self.reread),
            (layer.crsChanged, self.reread),
            (layer.dataSourceChanged, self.reread),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._fields = self._field_names()
        self.reread()

    @property
    def is_busy(self) -> bool:
        """Whether the figures, or any other answer, are still to come."""
        return self._reading.isActive() or self._session.is_busy

    @property
    def is_ready(self) -> bool:
        """Whether `districts` are those of the layer, so that it can be changed by them."""
        return self.figures is not None and not self._is_reshaped

    def close(self) -> None:
        """Stop following the layer, and end the engine."""
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._reading.stop()
        self._marking.stop()
        self._session.close()
        self.deleteLater()

    def reread(self, *details: object) -> None:
        """Have the whole layer read again, once for all the signals of one change."""
        self.edited.emit()
        self._reading.start(0)

    def preview(self, ids: list[int], district: int) -> None:
        """Ask what a move would do, and say `previewed`. With no units, the preview ends."""
        self._previewing = ticket = object()
        if not ids or self.figures is None or district < 0:
            self.previewed.emit(None)
            return

        def show(preview: MovePreview) -> None:
            if self._previewing is ticket:
                self.previewed.emit(preview)

        self._session.preview(ids, self.districts[district]["cell"], show)

    def move(self, ids: Iterable[int], district: int) -> None:
        """Put units in the district at that position. Locked units stay where they are."""
        ids = set(ids)
        locked = self.units.locked(ids)
        title = tr("Move to {district}", district=self.districts[district]["title"])
        if self.apply(title, dict.fromkeys(ids - locked, district), by_hand=True) and locked:
            self.told.emit(tr("Locked units were not moved: {count}.", count=len(locked)), True)

    def apply(self, title: str, moves: Mapping[int, int], *, by_hand: bool = False) -> bool:
        """Give each unit its district, as one step that can be undone. False if that failed."""
        return self._attempt(
            lambda: self.units.move(title, moves, self.districts, self._homes, by_hand=by_hand)
        )

    def release(self) -> None:
        """Let re-optimising move the units that were moved by hand."""
        self._attempt(self.units.release)

    def may_reshape(self) -> bool:
        """Whether districts can be renamed, added and removed. If not, it tells why."""
        return self.is_ready and self._attempt(self._roster)

    def rename(self, district: int, name: str) -> None:
        """Give the district at that position a name."""
        if self.is_ready:
            self._attempt(lambda: self._roster().rename(district, name))

    def add(self, ids: list[int]) -> Any:
        """Make a new district of these units, and give its cell, or None if that failed."""
        cells: list[Any] = []
        if self.is_ready:
            self._attempt(lambda: cells.append(self._roster().add(ids)))
        return next(iter(cells), None)

    def remove(self, district: int) -> None:
        """Share out the units of the district at that position among its neighbours."""
        title = self.districts[district]["title"]

        def take(pairs: list[list[int]]) -> None:
            moves = {pair[0]: pair[1] for pair in pairs}
            heirs = short_list(self.districts[j]["title"] for j in sorted(set(moves.values())))
            if self._changes or self._reading.isActive():  # the plan has changed meanwhile
                return
            if self._attempt(lambda: self._roster().remove(district, moves)) and moves:
                text = tr(
                    "The units of {district} have gone to {heirs}. 'Re-optimise the rest' evens "
                    "out the work.",
                    district=title,
                    heirs=heirs,
                )
                self.told.emit(text, False)

        if self.is_ready and self._attempt(lambda: self._roster().check_removal(district)):
            self._session.share(self.districts[district]["cell"], take)

    def lock(self, ids: list[int], *, on: bool) -> None:
        """Lock units to their districts, or unlock them."""
        self._attempt(lambda: self.units.lock(ids, self.districts, on=on))

    def save(self) -> None:
        """Save the units. The districts are saved when they have followed."""
        self._attempt(self.units.save)

    def suggest(self) -> None:
        """Ask for better moves, and say `suggested` unless the plan has changed meanwhile."""

        def show(moves: list[SuggestedMove]) -> None:
            if not self._changes:
                self.suggested.emit(moves)

        self._session.suggest(self.units.kept(), show)

    def report(self, path: Path, then: Callable[[], object]) -> None:
        """Write the report, and call `then` once it is there."""

        def write(page: str) -> None:
            with AtomicWriter() as writer:
                writer.write_text(path, page)
            then()

        def take(page: str) -> None:
            self._attempt(lambda: write(page))

        self._session.report(take)

    def _roster(self) -> Roster:
        return Roster(self.units, self.districts, self._homes)

    def _attempt(self, action: Callable[[], object]) -> bool:
        try:
            action()
        except CareDistrictsError as error:
            self.told.emit(str(error), True)
            return False
        return True

    def _read(self) -> None:
        self._changes, self._fields = {}, self._field_names()
        try:
            read = self.units.reader(self.district_layer.colours_in_words())
            self._session.open(read, self._opened)
        except CareDistrictsError as error:
            self._broken(str(error))

    def _opened(self, outline: Outline) -> None:
        # The layer is all that holds a district, unless there is a table of teams.
        is_meant = self._is_reshaped or self.units.layer.subsetString()
        known, self._is_reshaped = self.closed + ([] if is_meant else self.districts), False
        before = {district["cell"]: district["number"] for district in self.districts}
        self.district_layer.renumber(
            {d["number"]: before.get(d["cell"]) for d in outline["districts"] if before}
        )
        self.closed = [old for old in known if not _is_among(old, outline["districts"])]
        self.districts = outline["districts"]
        self._homes = dict(outline["homes"])
        self._show(outline)

    def _show(self, figures: PlanFigures | None) -> None:
        if figures is None:  # the edits were more than the engine could follow
            self._read()
            return
        self.figures = figures
        self._session.draw(self._draw)
        self.changed.emit()

    def _draw(self, drawing: Drawing) -> None:
        self.district_layer.follow(drawing)
        if not self._changes:
            self.district_layer.settle()
        self._session.colour(self._colour_request, self._recolour)
        self.drawn.emit()

    def _colour_request(self) -> ColourRequest:
        places = {district["cell"]: place for place, district in enumerate(self.districts)}
        touched = self._touching and [
            [places[a], places[b]] for a, b in self._touching if a in places and b in places
        ]
        colours = self.district_layer.colours_in_words()
        return {"kind": "colour", "colours": colours, "touched": touched}

    def _recolour(self, found: Colouring) -> None:
        self._touching = [[self.districts[j]["cell"] for j in pair] for pair in found["touching"]]
        if found["colours"]:
            self.district_layer.recolour(dict(found["colours"]))
            self.drawn.emit()

    def _broken(self, why: str) -> None:
        self.figures = None
        self.changed.emit()
        self.told.emit(why, True)

    def _cell_changed(self, key: int, place: int, cell: Any) -> None:
        name, units = self.units.layer.fields().at(place).name(), self.units
        if name == units.kept_field:
            self._marking.start()
            self.edited.emit()
        follows = name in (units.district_field, units.lock_field)
        if follows and (self.figures is not None or self.is_busy):
            plain = cell if isinstance(cell, (int, float, str)) else str(cell)
            self._changes.setdefault(name, {})[key] = None if is_null(cell) else plain
            self._previewing = None
            self._session.update(self._take_changes, self._show)
            self.edited.emit()
        elif follows or (
            name in EDIT.fields_named("INPUT", units.setup.settings)
            and name != units.setup.settings.get("TEAM_FIELD")
        ):
            self.reread()

    def _take_changes(self) -> CellChanges:
        changes, self._changes = self._changes, {}
        return {name: list(cells.items()) for name, cells in changes.items()}

    def _fields_changed(self) -> None:
        if self._field_names() != self._fields:
            self.reread()
        self._marking.start()

    def _field_names(self) -> list[str]:
        """The engine does not read which units are kept."""
        kept = self.units.kept_field
        return [name for name in self.units.layer.fields().names() if name != kept]

    def _stepped(self, step: int) -> None:
        stack, (first, last) = self.units.layer.undoStack(), sorted((self._step, step))
        self._step = step
        if any(stack.text(each) in step_titles() for each in range(first, last)):
            self._is_reshaped = True
            self.reread()

    def _committed(self) -> None:
        if not self.is_busy:
            self.district_layer.settle()
        # Saving gives new features their ids, and may renumber those of a shapefile.
        self.reread()


def _is_among(district: DistrictNames, others: list[DistrictNames]) -> bool:
    return any(district["cell"] == o["cell"] or district["title"] == o["title"] for o in others)
