"""The algorithm that installs the engine."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterFile,
)

from ...core.errors import CareDistrictsError
from ...core.interface.upkeep import UPKEEP
from ..engine.install import Installer
from .algorithm import EngineAlgorithm

INSTALL = UPKEEP["install"]


class InstallAlgorithm(EngineAlgorithm):
    def __init__(self) -> None:
        super().__init__(INSTALL)

    def createInstance(self) -> InstallAlgorithm:
        return InstallAlgorithm()

    def initAlgorithm(self, configuration: Any = None) -> None:
        super().initAlgorithm(configuration)
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.parameterDefinition("WHEELS").setBehavior(folder)

    def processAlgorithm(
        self, given: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        paths = (self.parameterAsFile(given, name, context) for name in ("WHEELS", "PYTHON"))
        wheels, python = (Path(path).absolute() if path else None for path in paths)
        afresh = self.parameterAsBoolean(given, "AFRESH", context)
        try:
            return {"ENGINE": str(Installer(feedback).ensure(wheels, python, afresh).python)}
        except CareDistrictsError as error:
            raise QgsProcessingException(str(error)) from None
