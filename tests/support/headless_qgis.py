"""Real QGIS, without a screen, in a profile of its own that holds this checkout as a plugin."""

import gc
import os
import sys
import tempfile
from pathlib import Path

import pytest

from support import ROOT

_home = tempfile.TemporaryDirectory(prefix="care-districts-")
PLUGINS = Path(_home.name) / "profiles" / "default" / "python" / "plugins"
PLUGINS.mkdir(parents=True)
(PLUGINS / "care_districts").symlink_to(ROOT)
sys.path.insert(0, str(PLUGINS))
os.environ["QGIS_CUSTOM_CONFIG_PATH"] = _home.name
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from qgis.core import QgsApplication, QgsProject  # noqa: E402 - it reads the variables above

_application = QgsApplication([], True, str(PLUGINS.parents[1]))
_application.initQgis()
sys.path.append(str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"))


@pytest.fixture(scope="session", autouse=True)
def plugin():
    from processing.core.Processing import Processing

    import care_districts

    Processing.initialize()
    loaded = care_districts.classFactory(None)
    loaded.initProcessing()
    yield loaded
    loaded.unload()
    gc.collect()


@pytest.fixture(autouse=True)
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()
