"""Finding more plans, comparing any two, and taking one."""

from dataclasses import replace
from pathlib import Path

from driving import click, wait_for
from qgis.core import QgsFillSymbol

from care_districts.ui.layers.colours import colours_of
from care_districts.ui.layers.setup import remember, setup_of
from support.desktop import design, figures
from support.layers import column, grid


def settled(window):
    wait_for(lambda: window.progress.runner is None)
    return window.board.shown


def pick(window, *titles):
    for picker, title in zip(window.pickers, titles, strict=True):
        picker.setCurrentText(title)
    window.pickers[0].activated.emit(0)


def listed(moves):
    return [moves.topLevelItem(k).text(1) for k in range(moves.topLevelItemCount())]


def test_an_option_is_compared_with_today_and_taken_as_the_plan(wizard, project):
    squares = project.addMapLayer(grid(4, 4, today=["North"] * 4 + ["South"] * 12))
    settings = {"DISTRICTS": 2, "TRAVEL": 0, "TOLERANCE": 30, "CURRENT_FIELD": "today"}
    districts, first = design(wizard, squares, DEMAND_FIELD="load", SEED=7, **settings).values()
    districts.renderer().updateCategorySymbol(0, QgsFillSymbol.createSimple({"color": "red"}))
    patients = {"PATIENTS": squares.id()}
    remember(first, replace(setup_of(first, {}), patients=patients))
    click(wizard, "Find two more plans")
    window = wizard.choosing.window
    options = settled(window)
    assert len(options.plans) == 3, window.notice.lines
    moved = len(listed(window.options.lists[0]))
    assert moved >= 2

    window.tabs.setCurrentWidget(window.pair)
    assert settled(window).plans[1].moves.featureCount() == moved
    pick(window, "Today's plan", "Option B (Plan 1)")
    assert set(listed(settled(window) and window.pair.lists[0])) <= {"North", "South"}
    assert "From Today's plan to Option B (Plan 1)" in window.notice.lines[0]
    wanted = column(options.finished.layers["OUTPUT_UNITS"], "plan_2")
    window.pair.buttons[1].click()
    settled(window)
    assert (window.isVisible(), wizard.isVisible()) == (False, True)
    figures(wizard)
    taken = wizard.controller.page.units
    assert column(taken, "district") == wanted != column(first, "district")
    assert set(column(taken, "team")) == {"North", "South"}
    assert colours_of(taken)["1"].name() == "#ff0000"
    finished = wizard.controller.page.finished
    assert "#ff0000" in Path(finished.outcome.results["REPORT"]).read_text()
    assert [finished.setting(name) for name in ("SEED", "PATIENTS")] == [7, squares.id()]

    click(wizard, "Compare with another plan…")
    window = wizard.choosing.window
    settled(window)
    pick(window, "Plan 1", "Plan 2")
    assert settled(window).plans[1].moves.featureCount() == moved
    assert colours_of(window.pair.shown.plans[0].districts)["1"].name() == "#ff0000"
    project.removeMapLayer(first)
    wait_for(lambda: window.pickers[1].findText("Plan 1") < 0)
    window.pair.buttons[0].click()
    assert window.notice.lines == ["The layers of Plan 1 have been removed."]

    pick(window, "Today's plan", "Plan 2")
    settled(window)
    for _ in range(2):
        window.pair.buttons[0].click()
    window.close()
    wait_for(lambda: project.count() == len(project.layerTreeRoot().findLayers()), 20)
    project.clear()
    assert wizard.choosing.window is None
