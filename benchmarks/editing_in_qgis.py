"""Run by bench_editing.py in the QGIS desktop: clicks on Montréal's tracts, in 12 districts.

Times run from the mouse button to the new bars, and to the new rows of the districts layer.
"""

from __future__ import annotations

import os
import random
import statistics
import tempfile
import time
from typing import Any

from driving import drive, pause, wait_for
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface, plugins

MOVES = 40


def open_plan(folder: str) -> Any:
    """Design a plan in `folder`, and give the panel that has it open."""
    import processing

    paths = {name: f"{folder}/{name}.gpkg" for name in ("OUTPUT_UNITS", "OUTPUT")}
    tracts = os.environ["TRACTS"]
    values = {"INPUT": tracts, "ID_FIELD": "ctuid", "VISITS_FIELD": "pop_2016", "DAYS": 250}
    values |= {"DISTRICTS": 12, "SOLVER": 1, "EFFORT": 0.1, "EMPTY_AS_ZERO": True}
    processing.run("caredistricts:design", {**values, **paths})
    units, _ = (
        QgsProject.instance().addMapLayer(QgsVectorLayer(path, name))
        for path, name in zip(paths.values(), ("Units", "Districts"), strict=True)
    )
    editor = plugins["care_districts"].editor
    editor.open(units)
    wait_for(lambda: not editor.panel.plan.is_busy)
    iface.mapCanvas().zoomToFullExtent()
    return editor.panel


def measure(panel: Any) -> None:
    """Click random units into other districts, and print how long each answer took."""
    from care_districts.core.common.i18n import aligned

    canvas, plan, generator = iface.mapCanvas(), panel.plan, random.Random(0)
    times: dict[str, list[float]] = {"bars": [], "districts layer": []}
    start = 0.0

    def note(name: str) -> None:
        times[name].append(1000 * (time.perf_counter() - start))

    plan.changed.connect(lambda: note("bars"))
    plan.drawn.connect(lambda: note("districts layer"))
    panel.moving.trigger()
    for unit in generator.sample(list(panel.layer.getFeatures()), MOVES):
        others = [row for row, d in enumerate(plan.districts) if d["cell"] != unit["district"]]
        panel.districts.setCurrentRow(generator.choice(others))
        middle = panel.move_tool.toMapCoordinates(
            panel.layer, unit.geometry().pointOnSurface().asPoint()
        )
        pixel = canvas.getCoordinateTransform().transform(middle)
        pause(0.3)
        start = time.perf_counter()
        place = QPoint(round(pixel.x()), round(pixel.y()))
        QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=place)
        wait_for(lambda: not plan.is_busy)
    rows = [
        [name, str(len(ms)), f"{statistics.median(ms):.0f}", f"{max(ms):.0f}"]
        for name, ms in times.items()
    ]
    print(aligned(["Montréal: click to", "moves", "median ms", "worst ms"], rows))


def main() -> None:
    """Measure on a plan that is thrown away afterwards."""
    with tempfile.TemporaryDirectory() as folder:
        measure(open_plan(folder))


if __name__ == "__main__":
    drive(main)
