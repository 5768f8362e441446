"""Each way to install, from nothing to a plan. These download: see `make test-packages`."""

import json
import subprocess
import sys
import zipfile

import geopandas as gpd
import pytest

from care_districts.core.common.about import VERSION
from support import ROOT, real_data

DIST = ROOT / "dist"
QGIS_PROCESS = ROOT / "scripts" / "qgis_process"


@pytest.fixture(autouse=True)
def new_user(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OWN_PROFILE", "1")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    for name in ("CARE_DISTRICTS_PYTHON", "QGIS_CUSTOM_CONFIG_PATH"):
        monkeypatch.delenv(name, raising=False)


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def designs_liege(*command):
    words = [f"INPUT={real_data('liege.gpkg')}|layername=communes", "CARE_FIELD=care_min"]
    told = run(*command, "--json", "run", "caredistricts:design", "--", *words, "OUTPUT=d.gpkg")
    assert json.loads(told)["results"]["MAX_DEVIATION"] <= 5
    districts = gpd.read_file("d.gpkg", layer=0)
    assert (list(districts["pieces"]), districts["units"].sum()) == ([1] * 4, 84)


def test_the_zip_in_a_new_profile(tmp_path):
    with zipfile.ZipFile(DIST / f"care_districts-{VERSION}.zip") as archive:
        archive.extractall(tmp_path / "data/QGIS/QGIS3/profiles/default/python/plugins")
    run(QGIS_PROCESS, "plugins", "enable", "care_districts")
    assert str(tmp_path) in run(QGIS_PROCESS, "run", "caredistricts:install")
    designs_liege(QGIS_PROCESS)
    run("make", "-C", ROOT, "install")  # as an upgrade, which keeps the engine
    designs_liege(QGIS_PROCESS)


@pytest.mark.parametrize(
    "source",
    [DIST / f"care_districts-{VERSION}-py3-none-any.whl", f"git+{ROOT.as_uri()}"],
    ids=["wheel", "git"],
)
def test_pip_in_a_new_environment(tmp_path, source):
    if str(source).startswith("git+") and not (ROOT / ".git").exists():
        pytest.skip("this is not a clone")
    run(sys.executable, "-m", "venv", "new")
    run("new/bin/pip", "install", source)
    designs_liege("new/bin/care-districts")
    code = "import care_districts as c; print(c.__version__, c.design.__name__)"
    assert run("new/bin/python", "-c", code).split() == [VERSION, "design"]
    (package,) = tmp_path.glob("new/lib/*/site-packages/care_districts")
    held = {path.name for path in package.iterdir()}
    assert {"py.typed", "resources"} <= held
    assert not {"tests", "ui", "docs"} & held
