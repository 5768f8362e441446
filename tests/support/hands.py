"""A user's mouse in the desktop, which counts its clicks. A double click counts as one."""

from driving import pause, wait_for
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QAction,
    QApplication,
    QFileDialog,
    QListView,
    QToolButton,
)
from qgis.utils import iface, plugins

_LEFT = Qt.MouseButton.LeftButton


class Hands:
    def __init__(self):
        self.clicks = 0

    def open_wizard(self):
        action = iface.mainWindow().findChild(QAction, "careDistrictsDesign")
        self._click(iface.pluginToolBar().widgetForAction(action))
        self.wizard = plugins["care_districts"].wizard
        return self.wizard

    def press(self, text):
        """Wait until the wizard has such a button, and press it."""

        def found():
            buttons = self.wizard.findChildren(QAbstractButton)
            return [b for b in buttons if b.text() == text and b.isVisible() and b.isEnabled()]

        wait_for(found)
        (button,) = found()
        place = button.rect().center()
        place.setX(10)  # a radio button is wider than what can be clicked
        self._click(button, pos=place)

    def pick(self, name, text):
        """Drop down a list, and click an entry."""
        box = self._editor(name).control
        self._click(box)
        pause(0.1 + QApplication.doubleClickInterval() / 1000)  # until then the list ignores clicks
        view = box.view()
        entry = view.visualRect(view.model().index(box.findText(text), 0))
        self._click(view.viewport(), pos=entry.center())
        assert box.currentText() == text

    def open_file(self, name, path):
        """Press a setting's …, and double-click the file. Its folder is taken to be at hand."""

        def in_the_window():
            window = QApplication.activeModalWidget()
            window.setViewMode(QFileDialog.ViewMode.List)
            window.setDirectory(str(path.parent))
            view = window.findChild(QListView, "listView")
            wait_for(lambda: view.model().index(str(path)).isValid())
            pause(0.2)
            place = view.visualRect(view.model().index(str(path))).center()
            self._click(view.viewport(), pos=place)
            QTest.mouseDClick(view.viewport(), _LEFT, pos=place)

        (browse,) = (b for b in self._editor(name).findChildren(QToolButton) if b.text() == "…")
        QTimer.singleShot(100, in_the_window)
        self._click(browse)

    def _editor(self, name):
        return self.wizard.controller.task.form.editors[name]

    def _click(self, widget, **where):
        assert widget.isVisible()
        self.clicks += 1
        QTest.mouseClick(widget, _LEFT, **where)
