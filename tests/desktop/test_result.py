"""What the result page says of a plan."""

from dataclasses import replace

import pytest
from driving import click, open_wizard, pause
from qgis.core import QgsRenderContext, QgsSymbolLayer
from qgis.PyQt.QtWidgets import QPushButton
from qgis.utils import iface

from support.desktop import answered, ask, design, figures, settled, shown_study
from support.layers import column, grid

HALVES = {"DISTRICTS": 2, "TRAVEL": 0, "DEMAND_FIELD": "load"}


@pytest.mark.parametrize("goal", [0, 1])
def test_a_plan_that_a_cap_on_change_keeps_uneven_is_not_called_balanced(wizard, project, goal):
    units = project.addMapLayer(grid(10, was=[1] * 9 + [2]))
    design(wizard, units, **HALVES, GOAL=goal, CURRENT_FIELD="was", MAX_MOVED=10)
    assert (
        wizard.controller.page.heading.text()
        == "Not balanced: a district is 60.0 % from its target"
    )


@pytest.mark.parametrize(
    ("settings", "band"),
    [({}, 0.05), ({"GOAL": 1}, 0), ({"PRESET": 4}, 0), ({"GOAL": 1, "PRESET": 3}, 0.05)],
)
def test_only_a_goal_with_a_tolerance_has_a_band(wizard, project, editor, settings, band):
    design(wizard, project.addMapLayer(grid(4)), **HALVES, **settings)
    chart = wizard.controller.page.bars.chart
    assert (chart.tolerance, "tolerance" in chart.legend[-1]) == (band, bool(band))
    if settings == {"GOAL": 1}:
        click(wizard, "Edit on the map")
        settled(editor)
        assert editor.panel.districts.tolerance == 0


def test_no_deviation_is_minus_zero(wizard, project):
    design(wizard, project.addMapLayer(grid(2, load=[1000.0, 1000.1])), **HALVES)
    assert [bar.figure for bar in wizard.controller.page.bars.chart.bars] == ["+0.0 %"] * 2


def test_the_page_alone_tells_the_people_and_their_driving(wizard, project):
    units = project.addMapLayer(grid(4, load=[3000.0] * 4, nurse=[3000.0] * 4, fte=[9.0] * 4))
    settings = {"TRAVEL": 6, "PERIOD": 1, "STAFF_FIELDS": ["nurse"], "FURTHER_FIELDS": ["fte"]}
    districts = design(wizard, units, **HALVES | settings)["OUTPUT"]
    page, row = wizard.controller.page, next(districts.getFeatures())
    people, driving = row["total_min"] / 5 / 480, row["travel_min"] - 3 * row["visits"]
    shown = dict(zip(page.bars.chart.headers, page.bars.chart.bars[0].cells, strict=False))
    assert shown["People\nneeded"] == shown["People:\nnurse"] == f"{people:.1f}"
    minutes = float(shown["Each drives\na day"].removesuffix(" min"))
    assert minutes == pytest.approx(driving / 5 / people, abs=0.5)
    assert f"needed: {2 * people:.1f} at 8.0 h a day" in page.total.text()
    assert "5 working days" in page.total.text()


def test_the_chart_takes_a_dark_themes_colour_of_text(wizard, project):
    design(wizard, project.addMapLayer(grid(4)), **HALVES)
    wizard.setStyleSheet("QLabel { color: #ff00ff; }")
    image = wizard.controller.page.bars.grab().toImage()
    wizard.setStyleSheet("")
    pixels = (image.pixelColor(x, y) for x in range(image.width()) for y in range(image.height()))
    assert any(each.name() == "#ff00ff" for each in pixels)


def test_a_broken_rule_is_the_headline(wizard, project):
    design(wizard, project.addMapLayer(grid(4)), **HALVES)
    page = wizard.controller.page
    outcome = page.finished.outcome
    broken = replace(outcome, results=outcome.results | {"STATUS": "rules_broken"})
    page.show_result(page.finished._replace(outcome=broken))
    assert page.heading.text() == "This plan breaks a hard rule"


def test_a_study_does_not_take_labels_from_0_for_the_plans_numbers(wizard, project):
    units = project.addMapLayer(grid(4, was=[0, 0, 1, 1]))
    design(wizard, units, **HALVES, CURRENT_FIELD="was", LOCK_FIELD="was")
    dialog = ask(wizard, "Will this plan hold?", DRAWS=20, SOLVED_DRAWS=0)
    assert column(answered(dialog)["OUTPUT"], "units") == [2, 2]
    assert column(answered(dialog)["OUTPUT"], "team") == ["0", "1"]
    assert not [line for line in dialog.page.notice.lines if "lock" in line or "Closing" in line]


def test_a_study_shows_the_oversize_districts_that_its_deviation_leaves_out(wizard, project):
    design(wizard, project.addMapLayer(grid(4, load=[3.0, 1.0, 1.0, 1.0])), **HALVES)
    dialog = ask(wizard, "How many districts?", MIN_DISTRICTS=2, MAX_DISTRICTS=4)
    answered(dialog)
    table = dialog.table
    shown = {
        table.horizontalHeaderItem(k).text().replace("\n", " "): [
            table.item(row, k).text() for row in range(3)
        ]
        for k in range(table.columnCount())
    }
    assert shown["Oversize districts"] == ["0", "1", "1"]
    assert shown["Staff (whole people)"] == ["2", "3", "4"]  # these count the oversize ones
    assert "plans (Districts: 3 and Districts: 4) have oversize districts" in dialog.finding.text()


def test_an_edited_plan_is_on_the_map_and_the_page_follows_it(wizard, project, editor):
    layers = design(wizard, project.addMapLayer(grid(4)), **HALVES)
    page, units, tree = wizard.controller.page, layers["OUTPUT_UNITS"], project.layerTreeRoot()
    (report,) = (b for b in page.findChildren(QPushButton) if b.text() == "Open the report")
    balanced = page.heading.text()
    study = ask(wizard, "Will this plan hold?", DRAWS=20, SOLVED_DRAWS=0)
    risks = answered(study)["OUTPUT"]
    click(study, "Close")
    click(wizard, "Edit on the map")
    settled(editor)
    assert tree.findLayer(units.id()).isVisible()
    assert not tree.findLayer(risks.id()).isVisible()

    editor.panel.plan.move([1, 2, 3, 4], 0)
    settled(editor)
    open_wizard()
    assert not page.bars.isVisible()
    assert not report.isEnabled()
    assert figures(wizard) == [4]
    assert report.isEnabled()
    editor.panel.undo.trigger()
    assert figures(wizard) == [2, 2]
    assert page.heading.text() == balanced
    editor.panel.redo.trigger()
    editor.panel.save.trigger()
    assert settled(editor) == [4]
    assert editor.panel.warnings.item(0).text().startswith("District 2 has no units left")
    figures(wizard)
    click(wizard, "Will this plan hold?")
    assert shown_study().study is None

    editor.panel.moving.trigger()
    tree.findGroup("Plan 1").setItemVisibilityChecked(False)
    pause(0.05)
    assert iface.mapCanvas().mapTool() is not editor.panel.move_tool


def test_the_page_and_the_map_show_what_changes(wizard, project):
    names = ["<b>West</b>"] * 3 + ["East"]
    units = project.addMapLayer(grid(4, load=[100.0, 4.98, 94.02, 1.0], was=names))
    layers = design(wizard, units, **HALVES, GOAL=8, CURRENT_FIELD="was")
    page = wizard.controller.page
    assert "1 unit changes district" in page.introduction.text()
    assert page.heading.text() == "2 districts, all within 5.0 % of their target"
    assert [bar.cells[-1] for bar in page.bars.chart.bars] == ["+99.0 %", "-99.0 %"]
    assert [row[1:] for row in page.listing.listing.rows] == [[names[0], "East", "4.7"]]
    assert page.listing.isVisible()
    assert "<b>" not in page.listing.text()
    assert hatched(layers["OUTPUT_UNITS"]) == [False, False, True, False]


def hatched(units):
    """Whether each feature is drawn with lines over it."""
    context, found = units.createExpressionContext(), []
    lines = units.renderer().symbols(QgsRenderContext())[0].symbolLayer(1)
    pattern = lines.dataDefinedProperties().property(QgsSymbolLayer.Property.PropertyFillStyle)
    for feature in units.getFeatures():
        context.setFeature(feature)
        found.append(pattern.value(context)[0] != "no")
    return found


def test_a_column_of_times_has_one_measure(wizard, project):
    design(wizard, project.addMapLayer(grid(2, load=[90.0, 150.0])), **HALVES)
    page = wizard.controller.page
    assert sorted(bar.cells[1] for bar in page.bars.chart.bars) == ["1.5 h", "2.5 h"]
    assert not page.listing.isVisible()


def test_a_unit_that_was_split_is_named_above_the_notes(wizard, project):
    units, tracts = project.addMapLayers([grid(2, load=[3.0, 1.0]), grid(3)])
    units.dataProvider().changeGeometryValues(
        {1: tracts.getGeometry(1).combine(tracts.getGeometry(2)), 2: tracts.getGeometry(3)}
    )
    wizard.controller.task.form.editors["TRACTS"].control.setLayer(tracts)
    design(wizard, units, **HALVES, NAME_FIELD="name", TRACT_WEIGHT_FIELD=None)
    page = wizard.controller.page
    assert "Split into tracts: u0." in page.introduction.text()
    assert "among its tracts by area" in " ".join(page.notice.lines)
