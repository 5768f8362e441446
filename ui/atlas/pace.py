"""Long work in the main thread, which is the only one in which QGIS can draw a layout."""

from __future__ import annotations

import time

from qgis.core import QgsMapLayer, QgsProcessingFeedback
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import tr

_BREATH_SECONDS = 0.05  # between two turns that the window gets


class Pace:
    """Lets QGIS handle its events now and then, and notices a cancel or the loss of a layer."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self._layers: list[tuple[QgsMapLayer, str]] = []
        self._due = 0.0

    def depend_on(self, *layers: QgsMapLayer) -> None:
        """End the work if one of these is removed, as all are when the project is closed."""
        self._layers += [(layer, layer.name()) for layer in layers]

    def begin(self, headline: str, percent: float) -> None:
        """Say what is done next."""
        self.feedback.setProgressText(headline)
        self.feedback.setProgress(percent)
        self.breathe()

    def breathe(self) -> None:
        """Give the window its turn, and raise if the work is to end."""
        if why := self.why_stop():
            raise CareDistrictsError(why)

    def why_stop(self) -> str:
        """Give the window its turn, and say why the work is to end, if it is."""
        if time.monotonic() >= self._due:
            QCoreApplication.processEvents()
            self._due = time.monotonic() + _BREATH_SECONDS
        if gone := [name for layer, name in self._layers if sip.isdeleted(layer)]:
            return tr("The layer {layer} was removed during the run.", layer=gone[0])
        return tr("Cancelled. Nothing was written.") if self.feedback.isCanceled() else ""
