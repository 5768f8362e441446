"""Processing's own window for each algorithm."""

import processing
import pytest

from care_districts.core.interface import ALGORITHMS
from care_districts.core.interface.parameters import Choice, Flag, Number


@pytest.mark.parametrize("algorithm", sorted(ALGORITHMS))
def test_the_window_opens_with_the_declared_defaults(algorithm):
    window = processing.createAlgorithmDialog(f"caredistricts:{algorithm}")
    widgets = window.mainWidget().wrappers
    settings = [
        p for p in ALGORITHMS[algorithm].parameters if isinstance(p, (Number, Flag, Choice))
    ]
    shown = {p.name: p.checked(widgets[p.name].parameterValue()) for p in settings}
    window.close()
    assert shown == pytest.approx({p.name: p.default for p in settings})
