"""These tests run inside the real QGIS desktop: see `make test-desktop`."""

import gc

import pytest
from driving import open_wizard
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEvent, QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import plugins

from support.engines import one_engine, own_engines  # noqa: F401 - fixtures

gc.freeze()  # some tests collect garbage again and again, and need not look through QGIS's own


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()
    # QGIS's own loop would do this, but it waits for the tests, so closed windows would pile up.
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def wizard(project):
    """It stays open from test to test, so that its engine starts only once."""
    return open_wizard()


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
