"""Processing's own window for each algorithm."""

import processing
import pytest
from driving import pause
from qgis.gui import QgsCollapsibleGroupBox
from qgis.PyQt.QtWidgets import QScrollArea

from care_districts.core.interface import ALGORITHMS
from care_districts.core.interface.parameters import Choice, Flag, Number


@pytest.mark.parametrize("algorithm", sorted(ALGORITHMS))
def test_the_window_opens_whole_with_the_declared_defaults(algorithm):
    window = processing.createAlgorithmDialog(f"caredistricts:{algorithm}")
    widgets = window.mainWidget().wrappers
    settings = [
        p for p in ALGORITHMS[algorithm].parameters if isinstance(p, (Number, Flag, Choice))
    ]
    shown = {p.name: p.checked(widgets[p.name].parameterValue()) for p in settings}
    window.show()
    for fold in window.findChildren(QgsCollapsibleGroupBox):
        fold.setCollapsed(False)
    pause(0.1)
    areas = filter(QScrollArea.isVisible, window.findChildren(QScrollArea))
    cut_off = max(area.horizontalScrollBar().maximum() for area in areas)
    window.close()
    assert not cut_off
    assert shown == pytest.approx({p.name: p.default for p in settings})
