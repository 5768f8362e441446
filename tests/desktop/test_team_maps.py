"""The result page's maps for the teams, and the layout that they leave in the project."""

import pytest
from driving import click
from qgis.core import QgsLayoutExporter
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication

from support.desktop import design
from support.layers import grid, run
from support.pdf import pages_of


@pytest.fixture
def told(wizard, project, tmp_path):
    """What the result page says, once a plan of two districts has been saved in a folder."""
    units = project.addMapLayer(grid(4, load=[480.0] * 4))
    design(wizard, units, DISTRICTS=2, TRAVEL=0, FOLDER=str(tmp_path))
    words, page = [], wizard.controller.result_page
    connection = page.told.connect(lambda text, well: words.append(text))
    yield words
    page.told.disconnect(connection)


def test_one_click_gives_a_pdf_and_a_layout_that_outlasts_the_session(
    wizard, project, told, opened, tmp_path
):
    click(wizard, "Maps for the teams")
    pdf, name = tmp_path / "Plan 1" / "Maps for the teams.pdf", "Maps for the teams: Plan 1"
    assert opened == [str(pdf)]
    assert told[0].startswith("These maps show no streets or towns.")
    assert told[0].endswith(f"are in {pdf}. Their layout is '{name}', under Project > Layouts.")
    made = pages_of(pdf)
    offered = wizard.controller.task.form.editors["INPUT"].offered()
    assert {each.name() for each in offered} == {
        "grid",
        "Plan 1: Districts",
        "Plan 1: Units by district",
    }
    assert [page[0] for page in made] == ["Care districts: Plan 1", "District 1", "District 2"]

    layout = project.layoutManager().layoutByName(name)
    assert [layout.itemById(key).currentText() for key in ("people", "hours")] == ["2.0", "16.0"]
    layout.itemById("summary").setText("My own words")
    assert project.write(str(tmp_path / "agency.qgz"))
    project.clear()
    assert project.read(str(tmp_path / "agency.qgz"))
    layout = project.layoutManager().layoutByName(name)
    assert layout.itemById("people").currentText() == ""
    assert layout.itemById("team").currentText() == "Click Atlas > Preview Atlas"
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.forceVectorOutput = True
    settings.textRenderFormat = type(settings.textRenderFormat)(
        layout.customProperty("pdfTextFormat")
    )
    QgsLayoutExporter.exportToPdf(layout.atlas(), str(tmp_path / "again.pdf"), settings)
    again = pages_of(tmp_path / "again.pdf")
    assert "My own words" in again[0]
    assert [sorted(page) for page in again[1:]] == [sorted(page) for page in made[1:]]
    (units,) = project.mapLayersByName("Plan 1: Units by district")
    is_letter = layout.pageCollection().page(0).pageSize().width() > 210
    run("atlas", INPUT=units, PAPER=int(is_letter), OUTPUT=str(tmp_path / "later.pdf"))
    assert "My own words" in pages_of(tmp_path / "later.pdf")[0]


def test_cancel_and_a_closed_project_end_the_maps_with_nothing_left(
    wizard, project, told, opened, tmp_path
):
    def when_drawing(action):
        def look():
            progress = QApplication.activeModalWidget()
            if progress and progress.labelText() == "Drawing the maps…":
                timer.stop()
                action(progress)

        timer = QTimer(timeout=look)
        timer.start()
        click(wizard, "Maps for the teams")

    when_drawing(lambda progress: click(progress, "Cancel"))
    when_drawing(lambda progress: project.clear())
    assert told[0] == "Cancelled. Nothing was written."
    assert "was removed during the run" in told[1]
    assert opened == project.layoutManager().layouts() == list(tmp_path.rglob("*.pdf")) == []
