"""These tests run inside the real QGIS desktop: see `make test-desktop`."""

from contextlib import nullcontext

import pytest
from driving import open_wizard
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.utils import plugins

from care_districts.ui.processing.algorithm import EngineAlgorithm


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def wizard(project):
    """It stays open from test to test, so that its engine starts only once."""
    return open_wizard()


@pytest.fixture(scope="module")
def engine():
    with EngineAlgorithm(None).engine() as running:
        yield running


@pytest.fixture
def one_engine(engine, monkeypatch):
    """Runs share an engine, as starting one takes far longer than a tiny map. Cancel none."""
    starter = "care_districts.ui.processing.algorithm.EngineAlgorithm.engine"
    monkeypatch.setattr(starter, lambda algorithm: nullcontext(engine))


@pytest.fixture
def editor(project):
    yield plugins["care_districts"].editor
    for layer in project.mapLayers().values():
        layer.rollBack()


class Viewer(QObject):
    """Stands where the system's PDF viewer would, and keeps the paths that it is to open."""

    def __init__(self):
        super().__init__()
        self.paths = []

    @pyqtSlot(QUrl)
    def show(self, url):
        self.paths.append(url.toLocalFile())


@pytest.fixture
def opened():
    viewer = Viewer()
    QDesktopServices.setUrlHandler("file", viewer, "show")
    yield viewer.paths
    QDesktopServices.unsetUrlHandler("file")
