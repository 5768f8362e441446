"""From a new profile with no engine. This downloads, so only `make test-install` runs it."""

import shutil

from driving import checked, click, open_wizard, wait_for
from qgis.core import QgsProject

from care_districts.ui.engine.install import download_megabytes
from care_districts.ui.engine.installation import Installation, InstallationState
from care_districts.ui.engine.systems import this_computer
from care_districts.ui.qgis_host import qgis_host


def test_one_button_installs_the_engine_and_damage_is_noticed():
    wizard = open_wizard()
    page, seen = wizard.engine_page, []
    assert f"up to {download_megabytes(this_computer())} MB" in page.cost.text()
    page.progress.view.bar.valueChanged.connect(seen.append)
    click(wizard, "Install the engine")
    wait_for(lambda: page.progress.runner is None, 1800)
    assert not page.isVisible(), page.notice.lines
    assert len(seen) > 20
    assert [value for value in seen if value > 0] == sorted(value for value in seen if value > 0)
    state, engine = Installation(qgis_host()).inspect()
    assert state == InstallationState.READY
    home = engine.python.parents[1]
    compiled = sorted(home.glob("care_districts_kernels/**/*.nbc"))
    assert compiled

    click(wizard, "Try sample data")
    wait_for(wizard.next.isEnabled)
    assert checked(wizard)[0].startswith("159 units")
    for text in ("Next >", "Next >", "Make the plan"):
        click(wizard, text)
    wait_for(lambda: not wizard.controller.running, 600)
    assert QgsProject.instance().mapLayersByName("Districts")[0].featureCount() == 8
    assert sorted(home.glob("care_districts_kernels/**/*.nbc")) == compiled

    wizard.close()
    shutil.rmtree(next(home.glob("lib/*/site-packages/ortools")))
    open_wizard()
    wait_for(page.isVisible)
    assert "ortools" in page.notice.lines[0]
    click(wizard, "Repair the engine")
    wait_for(lambda: page.progress.runner is None, 1800)
    assert not page.isVisible(), page.notice.lines
    click(wizard, "< Back")
    assert checked(wizard)[0].startswith("8 districts")
    assert not home.exists()
