"""Following every saved edit of a plan, whether or not the wizard or the panel is open."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer

from ...core.common.errors import CareDistrictsError
from ..layers.plans import fingerprint
from ..layers.record import plan_field
from ..layers.setup import setup_of
from ..layers.stored import file_of
from ..widgets.messages import push
from . import papers
from .refresher import Refresher


class Keeper(QObject):
    """When a plan's edits are saved, sets its papers aside at once, and then has new ones made."""

    def __init__(self, iface: Any) -> None:
        super().__init__(iface.mainWindow())
        self._iface = iface
        self._waiting: list[str] = []  # by layer id
        self._starting = QTimer(self, singleShot=True, interval=0, timeout=self._next)
        self._refresher = Refresher(iface, self)
        self._refresher.ended.connect(self._starting.start)
        self._refresher.stuck.connect(self._warn)
        QgsProject.instance().layersAdded.connect(self._watch)
        self._watch(list(QgsProject.instance().mapLayers().values()))

    @property
    def busy(self) -> bool:
        """Whether some plan's papers are still to be made."""
        return bool(self._waiting) or self._refresher.busy

    def close(self) -> None:
        """Stop following the project, and end any work."""
        project = QgsProject.instance()
        project.layersAdded.disconnect(self._watch)
        for layer in _vectors(project.mapLayers().values()):
            layer.afterCommitChanges.disconnect(self._saved)
            layer.afterRollBack.disconnect(self._saved)
        self._starting.stop()
        self._refresher.abandon()
        self.deleteLater()

    def _watch(self, layers: list[QgsMapLayer]) -> None:
        for layer in _vectors(layers):
            layer.afterCommitChanges.connect(self._saved)
            layer.afterRollBack.connect(self._saved)  # edits may have overtaken the last save

    def _saved(self) -> None:
        units = self.sender()
        if not plan_field(units) or file_of(units) is None:
            return
        folder = papers.folder_of(units) if papers.is_as_written(units) else None
        if folder and papers.describes(folder / papers.FILES["REPORT"], fingerprint(units)):
            districts = QgsProject.instance().mapLayer(setup_of(units, {}).districts)
            if districts is None or not districts.isModified():  # or it followed discarded edits
                return
        elif folder:
            with suppress(CareDistrictsError):  # the refresher tries again, and says why not
                papers.set_aside(folder)
        self._waiting.append(units.id())
        self._starting.start()

    def _warn(self, why: str) -> None:
        push(self._iface.messageBar(), "Care Districts", why, False)

    def _next(self) -> None:
        while self._waiting and not self._refresher.busy:
            if (units := QgsProject.instance().mapLayer(self._waiting.pop(0))) is not None:
                self._refresher.start(units, after_saving=True)


def _vectors(layers: Any) -> list[QgsVectorLayer]:
    return [each for each in layers if isinstance(each, QgsVectorLayer)]
