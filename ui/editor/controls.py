"""The editing panel's widgets. `Panel` gives them their behaviour."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtWidgets import (
    QAction,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSplitter,
    QTabWidget,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...core.common.i18n import tr
from ..widgets.basic import label, tooltip
from .district_list import DistrictList
from .findings import FindingList
from .optimiser import Optimiser


class Controls(QWidget):
    """The toolbar, the districts, the warnings and suggestions, and the buttons, laid out."""

    def __init__(self) -> None:
        super().__init__()
        icon = QgsApplication.getThemeIcon
        self.toolbar = QToolBar(iconSize=QSize(16, 16))
        self.moving = self._tool("/mActionSelectFreehand.svg", tr("Move"))
        self.moving.setToolTip(tr("Click or lasso units to move them to the picked district"))
        self.locking = self._tool("/locked.svg", tr("Lock"))
        self.locking.setToolTip(tr("Click or lasso units to lock them, or to unlock them"))
        self.menu = QMenu(self)
        self.renaming = self.menu.addAction(tr("Rename"))
        self.adding = self.menu.addAction(tr("Add a district"))
        self.removing = self.menu.addAction(tr("Remove, and share out its units"))
        self.menu.addSeparator()
        self.zooming = self.menu.addAction(tr("Zoom to the district"))
        self.locking_all = self.menu.addAction(tr("Lock all its units"))
        self.unlocking_all = self.menu.addAction(tr("Unlock all its units"))
        commands = QToolButton(text=tr("District"), toolTip=tr("Rename, add or remove a district"))
        commands.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        commands.setMenu(self.menu)
        self.toolbar.addWidget(commands)
        self.toolbar.addSeparator()
        self.undo = self.toolbar.addAction(icon("/mActionUndo.svg"), tr("Undo"))
        self.redo = self.toolbar.addAction(icon("/mActionRedo.svg"), tr("Redo"))
        self.save = self.toolbar.addAction(icon("/mActionSaveEdits.svg"), tr("Save the edits"))
        self.toolbar.addSeparator()
        self.report = self.toolbar.addAction(icon("/mActionNewReport.svg"), tr("Report…"))
        self.settings = self.toolbar.addAction(icon("/mActionOptions.svg"), tr("Settings…"))

        self.districts = DistrictList()
        self.districts.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.districts.addActions(self.menu.actions())
        self.summary = label()
        self.status = label()
        self.status.setAlignment(Qt.AlignmentFlag.AlignTop)
        # Room for a preview, so that the bars do not jump while the pointer moves.
        self.status.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        self.retry = QPushButton(tr("Try again"), visible=False)
        self.warnings = FindingList(icon("/mIconWarning.svg"), tr("Click to zoom to it"))
        self.suggestions = FindingList(
            icon("/mActionArrowRight.svg"), tr("Click to see its effect")
        )
        self.accept = QPushButton(tr("Make this move"), enabled=False)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.warnings, tr("Warnings"))
        self.tabs.addTab(_stack(self.suggestions, self.accept), tr("Suggestions"))
        self.suggest = QPushButton(tr("Suggest moves"))
        self.optimise = QPushButton(tr("Re-optimise the rest"))
        self.optimise.setToolTip(
            tooltip(tr("Tidies up this plan, around what is locked or was moved by hand."))
        )
        self.kept = label()
        self.release = QPushButton(tr("Release"))
        self.release.setToolTip(tr("Let re-optimising move those units too"))
        self.keeping = _row(self.kept, self.release)
        self.keeping.layout().setStretch(0, 1)
        self.buttons = _stack(self.keeping, _row(self.suggest, self.optimise))
        self.optimiser = Optimiser()

        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(_stack(self.districts, self.summary, self.status, self.retry))
        halves.addWidget(self.tabs)
        halves.setSizes([700, 300])
        self.figures = halves
        self.absence = label()
        self.showing = QPushButton(tr("Show it on the map"))
        self.away = _stack(self.absence, self.showing)
        self.away.layout().setAlignment(Qt.AlignmentFlag.AlignTop)
        self.away.layout().setStretch(0, 0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 4)
        layout.setSpacing(4)
        for widget in (self.toolbar, self.away, halves, self.buttons, self.optimiser):
            layout.addWidget(widget, int(widget in (self.away, halves)))

    def sizeHint(self) -> QSize:
        return QSize(58 * self.fontMetrics().averageCharWidth(), 560)

    def say(self, text: str, warning: bool = False) -> None:
        """Put a sentence under the bars, in the colour of an alert if it is a warning."""
        self.status.setText(text)
        self.status.setStyleSheet(f"color: {self.districts.alert.name()}" if warning else "")

    def _tool(self, icon: str, text: str) -> QAction:
        action = self.toolbar.addAction(QgsApplication.getThemeIcon(icon), text)
        action.setCheckable(True)
        button = self.toolbar.widgetForAction(action)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return action


def _row(*widgets: QWidget) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    return row


def _stack(first: QWidget, *others: QWidget) -> QWidget:
    stack = QWidget()
    layout = QVBoxLayout(stack)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    layout.addWidget(first, 1)
    for widget in others:
        layout.addWidget(widget)
    return stack
