"""From a result to each study, and from a study's plan to the map and the editor."""

import gc

import pytest
import qgis.utils
from driving import click, wait_for
from qgis.core import QgsFeature, QgsField, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint, QVariant
from qgis.PyQt.QtWidgets import QAction, QWidget

from care_districts.ui.layers import tree
from care_districts.ui.layers.colours import colours_of
from care_districts.ui.layers.setup import setup_of
from care_districts.ui.wizard.starts import Start
from support.desktop import QUICK, answered, ask, design, figures, finish, shown_study, start
from support.layers import column, grid


@pytest.fixture
def designed(wizard, project):
    units = grid(6, 4)
    units.addExpressionField("1 + $id / 20", QgsField("later", QVariant.Double))
    design(wizard, project.addMapLayer(units), DISTRICTS=3, TOLERANCE=20)
    return wizard


def test_each_study_runs_from_the_result_and_a_plan_goes_to_the_editor(designed, project):
    care = designed.controller.result_page.finished.setting("CARE_FIELD")
    for question, settings, fields in (
        ("What does balance cost?", {"ALLOWANCES": "5,30"}, ["plan_1", "plan_2"]),
        ("Will this plan hold?", {"SOLVED_DRAWS": 2, "DRAWS": 20}, ["plan_1", "plan_2"]),
        ("Plan for several years", {"CARE_FIELDS": [care, "later"]}, ["period_1", "period_2"]),
    ):
        dialog = ask(designed, question, **settings)
        units = answered(dialog)["OUTPUT_UNITS"]
        assert dialog.finding.text().endswith(".\nChoose a plan to see it on the map.")
        for row, field in enumerate(fields):
            dialog.table.selectRow(row)
            assert units.renderer().classAttribute() == field
            assert project.layerTreeRoot().findLayer(units.id()).isVisible()
        dialog.close()
    dialog.show()
    click(dialog, "Edit on the map")
    editor = qgis.utils.plugins["care_districts"].editor
    wait_for(lambda: dialog.progress.runner is None)
    assert editor.panel.layer is not units
    assert column(editor.panel.layer, "district") == column(units, "period_2")
    assert colours_of(editor.panel.layer).items() >= colours_of(units).items()
    assert editor.panel.plan.units.setup.settings["EFFORT"] == QUICK["EFFORT"]


def test_every_question_runs_on_the_sample_as_it_is_offered(wizard, project):
    form = wizard.controller.task.form
    form.restore({"START": Start.DISTRICTS})
    wizard.controller.try_sample()
    wait_for(lambda: form.layer("INPUT") and wizard.next.isEnabled())
    form.set(**QUICK)
    start(wizard)
    finish(wizard)
    canvas = qgis.utils.iface.mapCanvas()
    fewer = {
        "Test the plan on the road": {"ROUTED_DAYS": 1},
        "Will this plan hold?": {"DRAWS": 50},
    }
    for question, advice, plans in (
        ("How many districts?", "Choose", 8),
        ("What does balance cost?", "Choose the tolerance", 4),
        ("Plan for several years", "Adopt", 4),
        ("Will this plan hold?", "keep some staff", 0),
        ("Test the plan on the road", "on the road", 0),
        ("What does each change buy?", "Choose step", None),
    ):
        dialog = ask(wizard, question, **fewer.get(question, {}))
        layers = answered(dialog)
        assert advice in dialog.finding.text()
        assert plans in (None, len(dialog.table.plans))
        left_out = any("offices are left out" in line for line in dialog.page.notice.lines)
        assert left_out == (question == "How many districts?")
        drawn = layers.get("OUTPUT_UNITS", layers.get("OUTPUT"))
        extent = canvas.mapSettings().layerExtentToOutputExtent(drawn, drawn.extent())
        for x in (extent.xMinimum(), extent.xMaximum()):
            pixel = canvas.getCoordinateTransform().transform(x, extent.center().y())
            point = QPoint(int(pixel.x()), int(pixel.y()))
            assert canvas.rect().contains(point)
            assert not dialog.frameGeometry().contains(canvas.mapToGlobal(point))
        dialog.close()
        assert tree.is_shown(dialog.origin.layers["OUTPUT"])
    assert not any(column(layers["OUTPUT_PLANS"], "too_wide"))
    dialog.show()
    assert tree.is_shown(layers["OUTPUT_UNITS"])
    dialog.table.selectRow(2)
    label = layers["OUTPUT_UNITS"].labeling().settings().fieldName
    named = layers["OUTPUT_UNITS"].getFeatures(f"{label} is not null")
    assert sorted(each["team_2"] for each in named) == sorted(
        set(column(layers["OUTPUT_UNITS"], "team_2"))
    )
    click(dialog, "Use this plan")
    wait_for(lambda: dialog.progress.runner is None)
    figures(wizard)
    assert wizard.controller.result_page.heading.text().startswith("Not balanced")
    edited = wizard.controller.result_page.units
    assert column(edited, "team") == column(layers["OUTPUT_UNITS"], "team_2")
    assert sum(column(edited, "moved")) == dialog.table.chosen["changes"] > 0
    assert setup_of(edited, {}).settings["NAME_FIELD"] == "name"


def test_years_follow_head_counts_or_a_growth(wizard, project, editor):
    counts = {"pop_2030": [300, 100, 100, 100], "pop_2025": [100] * 4, "zip": [7, 7, 8, 8]}
    units = project.addMapLayer(grid(4, load=[2.0] * 4, trips=[1] * 4, ward=[4, 2, 3, 1], **counts))
    design(wizard, units, DEMAND_FIELD="load", VISITS_FIELD="trips", DISTRICTS=2, TRAVEL=0)
    offered = {each.text() for each in wizard.findChildren(QAction) if each.isVisible()}
    assert "Plan for several years" in offered
    assert "What does each change buy?" not in offered
    dialog = ask(wizard, "Plan for several years")
    listed = dialog.form.editors["CARE_FIELDS"].control
    assert [listed.itemText(k) for k in range(listed.count())] == [
        "load",
        "trips",
        "pop_2025",
        "pop_2030",
    ]
    plans = answered(dialog)["OUTPUT_PLANS"]
    assert column(plans, "care_min") == pytest.approx([8, 12])
    assert column(plans, "changes") == [0, 1]
    click(dialog, "< Back")
    dialog.form.set(CARE_FIELDS=["pop_2030"])
    click(dialog, "Run the study")
    assert dialog.page.notice.lines[0].startswith("Tick a field for each of two or more years")
    dialog.form.set(LATER_FROM=2, GROWTH=50, YEARS="2030, 2032")
    click(dialog, "Run the study")
    assert column(answered(dialog)["OUTPUT_PLANS"], "care_min") == pytest.approx([8, 18])
    dialog.table.selectRow(1)
    click(dialog, "Edit on the map")
    wait_for(lambda: dialog.progress.runner is None)
    districts = project.mapLayer(setup_of(editor.panel.layer, {}).districts)
    assert column(districts, "visits") == pytest.approx([4.5, 4.5])


def test_a_chosen_plan_shows_only_its_own_warning(designed):
    dialog = ask(designed, "How many districts?", MIN_DISTRICTS=24, MAX_DISTRICTS=26)
    answered(dialog)
    dialog.table.selectRow(2)
    (warning,) = dialog.page.notice.lines
    assert warning.startswith("Districts: 26: 26 districts cannot be made of 24 units")
    dialog.close()


def patients_in(units):
    patients = QgsVectorLayer("Point?crs=EPSG:3812", "patients", "memory")
    for unit in units.getFeatures():
        patient = QgsFeature()
        patient.setGeometry(unit.geometry().centroid())
        patients.dataProvider().addFeature(patient)
    return patients


@pytest.mark.parametrize(
    "source", ["minutes", "hours", "visits", "people", "ages", "table", "patients", "tracts"]
)
def test_every_study_runs_from_every_source_of_demand(wizard, project, tmp_path, source):
    def chosen(layer):
        return {"id": project.addMapLayer(layer).id(), "name": "", "source": ""}

    units = project.addMapLayer(grid(4, load=[2.0] * 4, m_65p=[8] * 4, later=[1.0, 1.0, 1.0, 3.0]))
    table = tmp_path / "census.csv"
    table.write_text("name,people\nu0,30\nu1,30\nu2,30\nu3,30\n")
    settings, care_min = {
        "minutes": ({"HOLDS": 0}, 8),
        "hours": ({"HOLDS": 1}, 480),
        "visits": ({"HOLDS": 2}, 160),
        "people": ({"HOLDS": 3, "VISITS_EACH": 0.25}, 40),
        "ages": ({"SOURCE": 1, "PROFILES": ["m_65p", 0.5, 20, ""]}, 320),
        "table": ({"SOURCE": 2, "TABLE": str(table), "PROFILES": ["people", 0.1, 20, ""]}, 240),
        "patients": ({"SOURCE": 3, "PATIENTS": chosen(patients_in(units))}, 80),
        "tracts": ({"SOURCE": 4}, 28),
    }[source]
    if source == "tracts":
        settings |= {"TRACTS": chosen(grid(4, care=[7.0] * 4)), "TRACT_CARE_FIELD": "care"}
    usual = {"DEMAND_FIELD": "load", "VISIT_MINUTES": 20, "DISTRICTS": 2, "TRAVEL": 0}
    assert column(design(wizard, units, **usual, **settings)["OUTPUT"], "care_min") == (
        pytest.approx([care_min / 2] * 2)
    )

    def study(question, **settings):
        ask(wizard, question, **settings)
        gc.collect()
        layers = answered(shown_study())
        click(shown_study(), "Close")
        return layers

    counts = study("How many districts?", MIN_DISTRICTS=2, MAX_DISTRICTS=2)["OUTPUT_PLANS"]
    assert column(counts, "mean_min") == pytest.approx([care_min / 2])
    prices = study("What does balance cost?", ALLOWANCES="5")["OUTPUT_PLANS"]
    assert column(prices, "max_dev") == pytest.approx([0])
    years = study("Plan for several years", CARE_FIELDS=["load", "later"])["OUTPUT_PLANS"]
    assert column(years, "changes")[1] == 1
    risks = study("Will this plan hold?", DRAWS=20, SOLVED_DRAWS=0)["OUTPUT"]
    assert column(risks, "total_min") == pytest.approx([care_min / 2] * 2)
    road = study("Test the plan on the road", ROUTED_DAYS=1)["OUTPUT"]
    assert column(road, "care_min") == pytest.approx([care_min / 2] * 2)
    if source == "patients":  # at the centres of two squares, with the base between them
        assert column(road, "routed_drv") == pytest.approx([2 * 1.3 * 60 / 50] * 2, rel=0.01)


def test_the_road_test_shows_its_finding_its_bars_and_its_rounds(designed, project):
    dialog = ask(designed, "Test the plan on the road", ROUTED_DAYS=2)
    layers = answered(dialog)
    assert dialog.finding.text().startswith("The balance holds on the road")
    assert not dialog.table.isVisible()
    (chart,) = (each.chart for each in dialog.findChildren(QWidget) if hasattr(each, "chart"))
    assert [bar.parts[1] for bar in chart.bars] == column(layers["OUTPUT"], "routed_min")
    assert project.layerTreeRoot().layerOrder()[0] is layers["OUTPUT_ROUTES"]
    assert set(column(layers["OUTPUT_ROUTES"], "district")) == {1, 2, 3}
    dialog.close()


def test_studies_start_from_the_results_number_and_its_factor_on_driving(wizard, project):
    design(wizard, project.addMapLayer(grid(6, 4)), DISTRICTS=5, TRAVEL=6, OBSERVED_TRAVEL=9)
    factor = wizard.controller.result_page.finished.outcome.results["DRIVING_FACTOR"]
    click(wizard, "How many districts?")
    dialog = shown_study()
    assert (dialog.form["MIN_DISTRICTS"], dialog.form["MAX_DISTRICTS"]) == (2, 8)
    dialog.close()
    for question, settings in (
        ("How many districts?", {"MAX_DISTRICTS": 2}),
        ("Will this plan hold?", {"DRAWS": 5}),
        ("Test the plan on the road", {"ROUTED_DAYS": 1}),
    ):
        answered(dialog := ask(wizard, question, **settings))
        assert dialog.study.setting("DRIVING_FACTOR") == factor != 1
        dialog.close()


def test_cancel_keeps_the_runs_that_finished(designed):
    dialog = ask(designed, "How many districts?", MIN_DISTRICTS=1, MAX_DISTRICTS=24, TIME_LIMIT=24)
    wait_for(lambda: dialog.progress.view.bar.value() > 0)
    click(dialog, "Cancel")
    statuses = column(answered(dialog)["OUTPUT_PLANS"], "status")
    assert "feasible" in statuses
    assert statuses[-1] == "stopped"
    dialog.close()
