"""The algorithm that installs the engine."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterFile,
    QgsSettings,
)

from ...core.common.errors import InputError
from ...core.common.i18n import tr
from ...core.interface.installation import MAINTENANCE
from ..engine.install import Installer, InstallRequest
from ..qgis_host import PYTHON_SETTING, STANDBY, qgis_host, qgis_network
from .algorithm import EngineAlgorithm

INSTALL = MAINTENANCE["install"]


class InstallAlgorithm(EngineAlgorithm):
    """Runs the installer, and stores a Python that the user chose and that needed nothing."""

    def __init__(self) -> None:
        super().__init__(INSTALL)
        self._request = InstallRequest()

    def createInstance(self) -> InstallAlgorithm:
        return InstallAlgorithm()

    def initAlgorithm(self, configuration: Any = None) -> None:
        super().initAlgorithm(configuration)
        folder = QgsProcessingParameterFile.Behavior.Folder
        self.parameterDefinition("WHEELS").setBehavior(folder)

    def _prepare(self, given: dict[str, Any], context: QgsProcessingContext) -> None:
        paths = (self.parameterAsFile(given, n, context) for n in ("OFFLINE", "WHEELS", "PYTHON"))
        file, wheels, python = (Path(path) if path else None for path in paths)
        if python:  # a bare name is looked for on the path
            python = Path(shutil.which(str(python)) or python).absolute()
        if file and wheels:
            raise InputError(tr("Choose an offline file or a folder of wheels, not both."))
        afresh = self.parameterAsBoolean(given, "AFRESH", context)
        self._request = InstallRequest(file or wheels, python, afresh)

    def _run(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        STANDBY.drop()  # it has the old packages, and Windows would not let them be replaced
        engine, is_new = Installer(qgis_host(), qgis_network(), feedback).ensure(self._request)
        if is_new:
            QgsSettings().remove(PYTHON_SETTING)
        elif self._request.python:
            QgsSettings().setValue(PYTHON_SETTING, str(self._request.python))
        return {"ENGINE": str(engine.python), "PACKAGES": str(engine.packages or "")}
