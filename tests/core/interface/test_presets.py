from care_districts.core.common.goals import Goal
from care_districts.core.common.reporter import Reporter
from care_districts.core.interface.districts import DESIGN
from care_districts.core.interface.presets import has_tolerance
from care_districts.core.jobs.values import with_preset


def test_the_dialogs_know_which_presets_and_goals_have_a_tolerance():
    defaults = {parameter.name: parameter.default for parameter in DESIGN.parameters}
    (presets,) = (each.options for each in DESIGN.parameters if each.name == "PRESET")
    for preset in range(len(presets)):
        for goal in Goal:
            values = defaults | {"PRESET": preset, "GOAL": goal, "MAX_DISTANCE": 10}
            solved_for = with_preset(values, Reporter())["GOAL"]
            assert has_tolerance(preset, goal) == Goal(solved_for).traits.has_tolerance
