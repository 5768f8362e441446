"""What the result page says of a plan."""

from dataclasses import replace

import pytest
from driving import click

from support.desktop import answered, ask, design, settled
from support.layers import column, grid

pytestmark = pytest.mark.usefixtures("one_engine")

HALVES = {"DISTRICTS": 2, "TRAVEL": 0, "DEMAND_FIELD": "load"}


@pytest.mark.parametrize("goal", [0, 1])
def test_a_plan_that_a_cap_on_change_keeps_uneven_is_not_called_balanced(wizard, project, goal):
    units = project.addMapLayer(grid(10, was=[1] * 9 + [2]))
    design(wizard, units, **HALVES, GOAL=goal, CURRENT_FIELD="was", MAX_MOVED=10)
    assert wizard.course.page.heading.text() == "Not balanced: a district is 60.0 % from its target"


@pytest.mark.parametrize(
    ("settings", "band"),
    [({}, 0.05), ({"GOAL": 1}, 0), ({"PRESET": 4}, 0), ({"GOAL": 1, "PRESET": 3}, 0.05)],
)
def test_only_a_goal_with_a_tolerance_has_a_band(wizard, project, editor, settings, band):
    design(wizard, project.addMapLayer(grid(4)), **HALVES, **settings)
    chart = wizard.course.page.bars.chart
    assert (chart.tolerance, "tolerance" in chart.legend[-1]) == (band, bool(band))
    if settings == {"GOAL": 1}:
        click(wizard, "Edit on the map")
        settled(editor)
        assert editor.panel.districts.tolerance == 0


def test_no_deviation_is_minus_zero(wizard, project):
    design(wizard, project.addMapLayer(grid(2, load=[1000.0, 1000.1])), **HALVES)
    assert [bar.figure for bar in wizard.course.page.bars.chart.bars] == ["1,000 min (+0.0 %)"] * 2


def test_a_broken_rule_is_the_headline(wizard, project):
    design(wizard, project.addMapLayer(grid(4)), **HALVES)
    page = wizard.course.page
    outcome = page.finished.outcome
    broken = replace(outcome, results=outcome.results | {"STATUS": "rules_broken"})
    page.show_result(page.finished._replace(outcome=broken))
    assert page.heading.text() == "This plan breaks a hard rule"


def test_a_study_does_not_take_labels_from_0_for_the_plans_numbers(wizard, project):
    units = project.addMapLayer(grid(4, was=[0, 0, 1, 1]))
    design(wizard, units, **HALVES, CURRENT_FIELD="was", LOCK_FIELD="was")
    dialog = ask(wizard, "Will this plan hold?", DRAWS=20, SOLVED_DRAWS=0)
    assert column(answered(dialog)["OUTPUT"], "units") == [2, 2]
    assert not [line for line in dialog.page.notice.lines if "lock" in line or "Closing" in line]
