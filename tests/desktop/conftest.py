"""These tests run inside the real QGIS desktop: see `make test-desktop`."""

import pytest
from driving import open_wizard
from qgis.core import QgsProject


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def wizard(project):
    """It stays open from test to test, so that its engine starts only once."""
    return open_wizard()
