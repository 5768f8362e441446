"""A plan that is being edited. The layer is the truth: whatever changes it, the figures follow."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import tr
from ...core.common.writing import AtomicWriter
from ...core.interface.editing import EDIT
from ...core.interface.messages import (
    CellChanges,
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
from .unit_layer import UnitLayer


class EditedPlan(QObject):
    """Keeps a layer's plan, the engine's copy of it and the districts layer in step.

    `figures` is None until the engine has read the plan, and while it cannot.
    """

    changed = pyqtSignal()  # the figures
    edited = pyqtSignal()  # the layer; the figures are on their way
    drawn = pyqtSignal()  # the districts layer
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
        self._previewing: object = None
        self._session = RemoteSession(self)
        self._session.failed.connect(lambda why: self.told.emit(why, True))
        self._session.broken.connect(self._broken)
        self._reading = QTimer(self, singleShot=True, timeout=self._read)
        self._connections = [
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
        self._fields = layer.fields().names()
        self.reread()

    @property
    def is_busy(self) -> bool:
        """Whether the figures, or any other answer, are still to come."""
        return self._reading.isActive() or self._session.is_busy

    def close(self) -> None:
        """Stop following the layer, and end the engine."""
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._reading.stop()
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
        if self.apply(title, dict.fromkeys(ids - locked, district)) and locked:
            self.told.emit(tr("Locked units were not moved: {count}.", count=len(locked)), True)

    def apply(self, title: str, moves: Mapping[int, int]) -> bool:
        """Give each unit its district, as one step that can be undone. False if that failed."""
        return self._attempt(lambda: self.units.move(title, moves, self.districts, self._homes))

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

        self._session.suggest(show)

    def report(self, path: Path, then: Callable[[], object]) -> None:
        """Write the report, and call `then` once it is there."""

        def write(page: str) -> None:
            with AtomicWriter() as writer:
                writer.write_text(path, page)
            then()

        def take(page: str) -> None:
            self._attempt(lambda: write(page))

        self._session.report(take)

    def _attempt(self, action: Callable[[], None]) -> bool:
        try:
            action()
        except CareDistrictsError as error:
            self.told.emit(str(error), True)
            return False
        return True

    def _read(self) -> None:
        self._changes, self._fields = {}, self.units.layer.fields().names()
        try:
            self._session.open(self.units.reader(), self._opened)
        except CareDistrictsError as error:
            self._broken(str(error))

    def _opened(self, outline: Outline) -> None:
        # The layer is all that holds a district, unless there is a table of teams.
        known = self.closed if self.units.layer.subsetString() else self.closed + self.districts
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
        self.drawn.emit()

    def _broken(self, why: str) -> None:
        self.figures = None
        self.changed.emit()
        self.told.emit(why, True)

    def _cell_changed(self, key: int, place: int, cell: Any) -> None:
        name, units = self.units.layer.fields().at(place).name(), self.units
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
        if self.units.layer.fields().names() != self._fields:
            self.reread()

    def _committed(self) -> None:
        if not self.is_busy:
            self.district_layer.settle()
        # Saving gives new features their ids, and may renumber those of a shapefile.
        self.reread()


def _is_among(district: DistrictNames, others: list[DistrictNames]) -> bool:
    return any(district["cell"] == o["cell"] or district["title"] == o["title"] for o in others)
