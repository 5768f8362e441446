"""The one algorithm that needs no engine: it installs it."""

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
from ...core.interface.parameters import Algorithm, File, Flag, Returned
from ..engine.install import Installer
from .algorithm import EngineAlgorithm

WHEELS = File(
    "WHEELS",
    "Folder of wheels",
    "For a computer without internet access: the engine's packages, fetched elsewhere with "
    "'pip download -r requirements.txt'. Nothing is then downloaded.",
    optional=True,
)

INSTALL = Algorithm(
    "install",
    "Install the engine",
    "Installs the packages that do the calculating into this QGIS profile. QGIS's own packages "
    "are not touched. An engine that works is left as it is, and a damaged one is replaced.",
    (
        WHEELS,
        File(
            "PYTHON",
            "Python to use",
            "A Python 3.11 or later. If it has the engine's packages, it is used as it is. If "
            "not, they are installed for it in this profile, and it is not changed.",
            optional=True,
            file_filter="All files (*)",  # QGIS's default filter wants an extension
        ),
        Flag("AFRESH", "Install again, even if the engine works", "Replaces it.", default=False),
    ),
    (Returned("ENGINE", "The engine's Python", numeric=False),),
)


class InstallAlgorithm(EngineAlgorithm):
    def __init__(self) -> None:
        super().__init__(INSTALL)

    def createInstance(self) -> InstallAlgorithm:
        return InstallAlgorithm()

    def initAlgorithm(self, configuration: Any = None) -> None:
        super().initAlgorithm(configuration)
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.parameterDefinition(WHEELS.name).setBehavior(folder)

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
