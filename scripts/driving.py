"""Working the QGIS desktop as a user does, from a script that `scripts/desktop` runs."""

from __future__ import annotations

import os
import sys
import time
import traceback
from collections.abc import Callable
from typing import Any

from qgis import utils
from qgis.PyQt.QtCore import QEventLoop, QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QAction, QPushButton, QWidget
from qgis.utils import iface, plugins


def pause(seconds: float) -> None:
    """Wait while QGIS goes on handling its events."""
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


def wait_for(condition: Callable[[], Any], seconds: float = 120) -> None:
    """Let QGIS run until the condition holds. Raises `TimeoutError` after `seconds`."""
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Nothing happened in {seconds} s.")
        pause(0.02)


def click(window: QWidget, text: str) -> None:
    """Press the one button with this text that a user could press, or that entry of its menu."""
    (control,) = (
        each
        for button in window.findChildren(QAbstractButton)
        if button.isVisible() and button.isEnabled()
        for each in (button, *_entries(button))
        if each.text() == text and each.isVisible() and each.isEnabled()
    )
    if isinstance(control, QAction):
        control.trigger()
    else:
        # A radio button is wider than the part that can be clicked.
        place = QPoint(10, control.height() // 2)
        QTest.mouseClick(control, Qt.MouseButton.LeftButton, pos=place)


def _entries(button: QAbstractButton) -> list[QAction]:
    has_menu = isinstance(button, QPushButton) and button.menu() is not None
    return button.menu().actions() if has_menu else []


def open_wizard(action: str = "careDistrictsDesign") -> Any:
    """Trigger the menu's action of this name, and give the wizard."""
    iface.mainWindow().findChild(QAction, action).trigger()
    return plugins["care_districts"].wizard


def checked(wizard: Any) -> list[str]:
    """What the wizard says of its page, once it has checked it."""
    notice = wizard.controller.page.notice
    wait_for(lambda: notice.tone != "busy")
    return list(notice.lines)


def drive(script: Callable[[], int | None]) -> None:
    """Run it once QGIS is up, then end QGIS. An error anywhere in Python is a failure."""

    def fail(*error: Any) -> None:
        traceback.print_exception(*error, file=sys.__stderr__)
        os._exit(1)

    def run() -> None:
        sys.excepthook, sys.stdout = fail, sys.__stdout__
        # QGIS would show a plugin's error in a window, and wait for a click.
        utils.showException = lambda *error, **options: fail(*error[:3])
        iface.mainWindow().setGeometry(iface.mainWindow().screen().geometry())
        code = script()
        print(end="", flush=True)
        os._exit(code or 0)

    QTimer.singleShot(500, run)
