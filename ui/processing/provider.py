"""The Processing provider, which lists the plugin's algorithms in the toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ...core.common.about import ROOT, VERSION
from ...core.interface import ALGORITHMS
from ..qgis_host import PROVIDER_ID
from .algorithm import EngineAlgorithm
from .diagnostics import DiagnosticsAlgorithm
from .install import InstallAlgorithm


class Provider(QgsProcessingProvider):
    """Offers each algorithm that the core declares, the installer and the diagnostics.

    It also offers `others`, which are built on the packages above this one.
    """

    def __init__(self, *others: QgsProcessingAlgorithm) -> None:
        super().__init__()
        self._others = others

    def id(self) -> str:
        return PROVIDER_ID

    def name(self) -> str:
        return "Care Districts"

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(ROOT / "resources" / "icon.svg")

    def loadAlgorithms(self) -> None:
        for declaration in ALGORITHMS.values():
            self.addAlgorithm(EngineAlgorithm(declaration))
        for other in self._others:
            self.addAlgorithm(other.createInstance())
        self.addAlgorithm(InstallAlgorithm())
        self.addAlgorithm(DiagnosticsAlgorithm())
