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
from ..layers.compat import is_null
from .follower import Follower
from .link import Link
from .setup import Setup, remember
from .units import District, Units


class Plan(QObject):
    """`figures` is None until the engine has read the plan, and while it cannot."""

    changed = pyqtSignal()  # the figures
    edited = pyqtSignal()  # the layer; the figures are on their way
    drawn = pyqtSignal()
    previewed = pyqtSignal(dict)
    suggested = pyqtSignal(list)
    told = pyqtSignal(str, bool)  # words, and whether they are a warning

    def __init__(self, layer: QgsVectorLayer, setup: Setup, parent: QObject) -> None:
        super().__init__(parent)
        self.units = Units(layer, setup)
        self.follower = Follower(self.units)
        self.districts: list[District] = []
        self.closed: list[District] = []  # those that were lost for want of units
        self.figures: dict[str, Any] | None = None
        self._homes: dict[int, int] = {}
        self._changes: dict[str, dict[int, Any]] = {}
        self._previewing: object = None
        self._link = Link(self)
        self._link.failed.connect(lambda action, why: self.told.emit(why, True))
        self._link.broken.connect(self._broken)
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
        return self._reading.isActive() or self._link.is_busy

    def close(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._reading.stop()
        self._link.close()
        self.deleteLater()

    def reread(self, *details: object) -> None:
        self.edited.emit()
        self._reading.start(0)

    def preview(self, ids: list[int], district: int) -> None:
        """With no units, the preview ends."""
        self._previewing = ticket = object()
        if not ids or self.figures is None or district < 0:
            self.previewed.emit({})
            return

        def show(reply: dict[str, Any]) -> None:
            if self._previewing is ticket:
                self.previewed.emit(reply)

        cell = self.districts[district]["cell"]
        self._link.ask("preview", show, lambda: {"ids": ids, "cell": cell})

    def move(self, ids: Iterable[int], district: int) -> None:
        """Locked units stay where they are."""
        ids = set(ids)
        locked = self.units.locked(ids)
        title = tr("Move to {district}", district=self.districts[district]["title"])
        if self.apply(title, dict.fromkeys(ids - locked, district)) and locked:
            self.told.emit(tr("Locked units were not moved: {count}.", count=len(locked)), True)

    def apply(self, title: str, moves: Mapping[int, int]) -> bool:
        return self._attempt(lambda: self.units.move(title, moves, self.districts, self._homes))

    def lock(self, ids: list[int], *, on: bool) -> None:
        self._attempt(lambda: self.units.lock(ids, self.districts, on=on))

    def save(self) -> None:
        self._attempt(self.units.save)

    def suggest(self) -> None:
        def show(reply: dict[str, Any]) -> None:
            if not self._changes:
                self.suggested.emit(reply["moves"])

        self._link.ask("suggest", show)

    def report(self, path: Path, then: Callable[[], object]) -> None:
        def write(page: str) -> None:
            with AtomicWriter() as staging:
                staging.write_text(path, page)
            then()

        def take(reply: dict[str, Any]) -> None:
            self._attempt(lambda: write(reply["page"]))

        self._link.ask("report", take)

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
            self._link.open(self.units.reader(), self._opened)
        except CareDistrictsError as error:
            self._broken(str(error))

    def _opened(self, reply: dict[str, Any]) -> None:
        # The layer is all that holds a district, unless there is a table of teams.
        known = self.closed if self.units.layer.subsetString() else self.closed + self.districts
        self.closed = [old for old in known if not _is_among(old, reply["districts"])]
        self.districts, self._homes = reply["districts"], dict(reply["homes"])
        self._show(reply)

    def _show(self, reply: dict[str, Any]) -> None:
        if reply.get("stale"):
            self._read()
            return
        self.figures = reply
        self._link.ask("draw", self._draw)
        self.changed.emit()

    def _draw(self, reply: dict[str, Any]) -> None:
        self.follower.follow(reply)
        if not self._changes:
            self.follower.settle()
        if "layer" in reply:
            remember(self.units.layer, self.units.setup)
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
            self._link.ask("update", self._show, self._take_changes)
            self.edited.emit()
        elif follows or (
            name in EDIT.fields_named("INPUT", units.setup.settings)
            and name != units.setup.settings.get("TEAM_FIELD")
        ):
            self.reread()

    def _take_changes(self) -> dict[str, Any]:
        changes, self._changes = self._changes, {}
        return {"changes": {name: list(cells.items()) for name, cells in changes.items()}}

    def _fields_changed(self) -> None:
        if self.units.layer.fields().names() != self._fields:
            self.reread()

    def _committed(self) -> None:
        if not self.is_busy:
            self.follower.settle()
        # Saving gives new features their ids, and may renumber those of a shapefile.
        self.reread()


def _is_among(district: District, others: list[District]) -> bool:
    return any(district[key] == other[key] for other in others for key in ("cell", "title"))
