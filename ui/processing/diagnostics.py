"""The diagnostics as an algorithm, for where there is no menu."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingFeedback

from ...core.common.writing import AtomicWriter
from ...core.interface.installation import MAINTENANCE
from ..diagnostics import diagnostics
from .algorithm import EngineAlgorithm


class DiagnosticsAlgorithm(EngineAlgorithm):
    """Logs and returns the diagnostics, and writes them to a file if one is named."""

    def __init__(self) -> None:
        super().__init__(MAINTENANCE["diagnostics"])
        self._path = ""

    def createInstance(self) -> DiagnosticsAlgorithm:
        return DiagnosticsAlgorithm()

    def _prepare(self, given: dict[str, Any], context: QgsProcessingContext) -> None:
        wanted = given.get("OUTPUT")
        self._path = self.parameterAsFileOutput(given, "OUTPUT", context) if wanted else ""

    def _run(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        text = diagnostics()
        feedback.pushInfo(text)
        if not self._path:
            return {"TEXT": text}
        with AtomicWriter() as writer:
            writer.write_text(Path(self._path), f"{text}\n")
        return {"TEXT": text, "OUTPUT": self._path}
