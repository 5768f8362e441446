"""The pictures of the walk-through, taken in the real desktop: see `make screenshots`."""

import os
import subprocess
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from driving import checked, click, drive, open_wizard, pause, wait_for
from qgis import processing
from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtWidgets import QDockWidget, QWidget
from qgis.utils import iface

PICTURES = Path("docs/images")


def shoot(name: str, widget: QWidget) -> None:
    """Save a picture of a widget, once the map is drawn."""
    wait_for(lambda: not iface.mapCanvas().isDrawing())
    pause(0.4)
    save(name, widget.grab().toImage())


def save(name: str, image: QImage) -> None:
    """Write a picture with 256 colours, which makes it a third of the size."""
    flags = Qt.ImageConversionFlag.ThresholdDither | Qt.ImageConversionFlag.AvoidDither
    palette = commonest_colours(image)
    image = image.convertToFormat(QImage.Format.Format_Indexed8, palette, flags)
    if not image.save(str(PICTURES / f"{name}.png"), quality=0):
        raise OSError(f"{name}.png cannot be written in {PICTURES}.")


def commonest_colours(image: QImage) -> list[int]:
    """One exact colour for each of the 256 commonest shades."""
    pixels = image.convertToFormat(QImage.Format.Format_RGB32)
    counts = Counter(memoryview(pixels.constBits().asstring(pixels.sizeInBytes())).cast("I"))
    shades: dict[int, int] = {}
    for colour, _ in counts.most_common():
        shades.setdefault(colour & 0xF8F8F8, colour)
    return list(shades.values())[:256]


def first_use() -> Any:
    """Picture the offer to install, then lend the checkout's engine and give the wizard."""
    wizard = open_wizard()
    shoot("wizard-install", wizard)
    wizard.close()
    os.environ["CARE_DISTRICTS_PYTHON"] = str(Path(".venv/bin/python").absolute())
    wait_for(open_wizard().sample.isVisible)
    return wizard


def walk_through(wizard: Any, pages: list[str], result: str = "") -> None:
    """Run a task on its sample, with a picture of each page that has a name, and of the result."""
    click(wizard, "Try sample data")
    wait_for(wizard.next.isEnabled)
    for name in pages:
        checked(wizard)
        wait_for(lambda: not wizard.checker.busy)
        if name:
            shoot(name, wizard)
        click(wizard, wizard.next.text())
    wait_for(lambda: not wizard.controller.running, 600)
    if result:
        shoot(result, wizard)


def another_story(start: str) -> Any:
    """The wizard in a new project, at one of its starts."""
    QgsProject.instance().clear()
    wizard = open_wizard()
    click(wizard, start)
    return wizard


def shoot_map(name: str) -> None:
    """Picture all of QGIS, with the whole plan in view."""
    iface.messageBar().clearWidgets()
    iface.mapCanvas().zoomToFullExtent()
    shoot(name, iface.mainWindow())


def shoot_team_page(wizard: Any) -> None:
    """Picture a district's page of the maps for the teams."""
    units = wizard.controller.result_page.finished.layers["OUTPUT_UNITS"]
    with TemporaryDirectory() as folder:
        pdf, page = Path(folder) / "maps.pdf", Path(folder) / "page"
        values = {"INPUT": units, "OUTPUT": str(pdf), "KEEP_LAYOUT": False}
        processing.run("caredistricts:atlas", values)
        options = ["-png", "-r", "70", "-f", "2", "-singlefile"]
        subprocess.run(["pdftoppm", *options, pdf, page], check=True)
        save("team-page", QImage(f"{page}.png"))


def take_all() -> None:
    """Write every picture of the manual."""
    PICTURES.mkdir(parents=True, exist_ok=True)
    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    wizard = first_use()
    walk_through(wizard, ["wizard-territory", "wizard-demand", "wizard-districts"], "wizard-result")
    shoot_map("wizard-map")
    shoot_team_page(wizard)
    walk_through(
        another_story("We already have districts"), ["wizard-today", "", ""], "wizard-change"
    )
    walk_through(another_story("I only have a list of patients"), ["wizard-list", "", ""])
    shoot_map("wizard-hexagons")
    QgsProject.instance().clear()
    walk_through(open_wizard("careDistrictsAssign"), ["wizard-patients", ""], "wizard-assigned")


drive(take_all)
