"""What every page has: a heading, a body that scrolls, and a notice."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsScrollArea
from qgis.PyQt.QtCore import QPoint, QSize, Qt
from qgis.PyQt.QtWidgets import QFormLayout, QFrame, QLabel, QVBoxLayout, QWidget

from ...core.common.i18n import tr
from ...core.interface.parameters import Flag, Matrix
from ..widgets.bars import BarChart
from ..widgets.basic import Notice, label
from ..widgets.editors import ButtonsEditor
from ..widgets.form import Form
from .checker import CheckResult
from .steps import RunStep

_CAPTION_LETTERS = 34  # a longer caption wraps, to leave room for its box


class Page(QWidget):
    """One page of a dialog. `name` is what the sidebar calls it."""

    def __init__(self, name: str, heading: str, introduction: str) -> None:
        super().__init__()
        self.name = name
        self.heading, self.introduction = label(heading, scale=1.3), label(introduction, quiet=True)
        self.notice = Notice()
        inside = QWidget()
        self.body = QVBoxLayout(inside)
        self.body.setContentsMargins(0, 6, 4, 0)
        self.body.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.scroll = QgsScrollArea()
        self.scroll.setFrameShape(QFrame.Shape.NoFrame)
        self.scroll.setWidgetResizable(True)
        self.scroll.setWidget(inside)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self.heading)
        self.column.addWidget(self.introduction)
        self.column.addWidget(self.scroll, 1)
        self.column.addWidget(self.notice)

    def make_room(self, chart: BarChart) -> None:
        """Enlarge the window for what it hides of a chart, as far as the screen allows."""
        window = self.window()
        if not self.isVisible() or window.isMaximized():
            return
        screen, frame = window.screen().availableGeometry(), window.frameGeometry()
        bottom = chart.mapTo(self.scroll.widget(), chart.rect().bottomLeft()).y()
        wanted = QSize(chart.width_wanted(), bottom + 1)
        hidden = wanted - self.scroll.viewport().size()
        more = hidden.boundedTo(screen.size() - frame.size()).expandedTo(QSize(0, 0))
        if not more.isNull():
            spare = screen.bottomRight() - frame.bottomRight() - QPoint(more.width(), more.height())
            window.move(frame.x() + min(spare.x(), 0), frame.y() + min(spare.y(), 0))
            window.resize(window.size() + more)


class FormPage(Page):
    """A page of settings."""

    def __init__(self, form: Form, name: str, heading: str, introduction: str) -> None:
        super().__init__(name, heading, introduction)
        self.form = form
        self.notice.reword = form.in_own_words
        self._rows: dict[str, list[QWidget]] = {}
        self._folds: dict[QWidget, list[str]] = {}
        self._holders: dict[str, QVBoxLayout] = {}
        self.main = self._new_rows()
        self.body.addLayout(self.main)

    def missing(self) -> str:
        """What must be filled in before going on, if anything."""
        return ""

    def check(self) -> RunStep:
        """The job that checks this page. It returns a sentence, as FINDING."""
        raise NotImplementedError

    def show_check(self, result: CheckResult) -> None:
        """Say what that job found."""
        finding = result.values.get("FINDING", "")
        self.notice.report(finding, result.warnings, result.error, result.guesses)

    def refresh(self) -> None:
        """Show what the present settings call for."""

    def add(self, name: str, text: str = "", hint: str = "") -> None:
        """Show one of the main settings, perhaps under a plainer name than Processing's."""
        if self._place(self.main, [name], text) and text:
            self.form.captions[name] = text
        if hint:
            self.add_under(name, label(hint, quiet=True))

    def add_under(self, name: str, widget: QWidget) -> None:
        """Add a row that comes and goes with a setting, if the page has that."""
        if name in self._rows:
            self._rows[name].append(widget)
            self.main.addRow("", widget)

    def share(self, name: str, text: str) -> None:
        """Show a setting that another page has too. Its box moves to the page in use."""
        holder, caption = QWidget(), QLabel(text, toolTip=self.form.editors[name].toolTip())
        self._holders[name] = QVBoxLayout(holder)
        self._holders[name].setContentsMargins(0, 3, 0, 3)
        self._holders[name].addWidget(self.form.editors[name])
        self.form.take([name])
        self.form.captions[name] = text
        self.main.addRow(caption, holder)
        self._rows[name] = [holder, caption]

    def fold(self, title: str, names: Iterable[str]) -> None:
        """Add expert settings, folded away. Those that are shown elsewhere are left out."""
        rows = self._new_rows()
        if placed := self._place(rows, names):
            box = QgsCollapsibleGroupBoxBasic(title)
            inside = QWidget()  # unfolding shows the box's own children, wanted or not
            inside.setLayout(rows)
            QVBoxLayout(box).addWidget(inside)
            box.setCollapsed(True)
            self.body.addWidget(box)
            self._folds[box] = placed
            for name in placed:
                self.form.captions[name] = (
                    f"{title} ▸ {tr(self.form.editors[name].parameter.label)}"
                )

    def show_only(self, wanted: dict[str, bool]) -> None:
        """Hide the settings that are marked False, and any fold that has no others."""
        for name, widgets in self._rows.items():
            for widget in widgets:
                widget.setVisible(wanted.get(name, True))
        for name, holder in self._holders.items():
            if wanted.get(name, True) and holder.isEmpty():
                holder.addWidget(self.form.editors[name])
                self.form.editors[name].show()
        for box, names in self._folds.items():
            box.setVisible(any(wanted.get(name, True) for name in names))

    def _new_rows(self) -> QFormLayout:
        rows = QFormLayout()
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        rows.setRowWrapPolicy(QFormLayout.RowWrapPolicy.DontWrapRows)
        rows.setVerticalSpacing(0)  # a hidden row would keep its spacing
        return rows

    def _place(self, rows: QFormLayout, names: Iterable[str], text: str = "") -> list[str]:
        editors = self.form.take(names)
        for editor in editors:
            parameter = editor.parameter
            editor.row.setContentsMargins(0, 3, 0, 3)
            self._rows[parameter.name] = [editor]
            if isinstance(parameter, (Flag, Matrix)):
                rows.addRow(editor)
                continue
            caption = QLabel(text or tr(parameter.label), toolTip=editor.toolTip())
            caption.setBuddy(editor)
            widest = _CAPTION_LETTERS * self.fontMetrics().averageCharWidth()
            if caption.sizeHint().width() > widest:
                caption.setWordWrap(True)
                caption.setFixedWidth(widest)
            if isinstance(editor, ButtonsEditor):
                caption.setContentsMargins(0, 4, 0, 0)
                caption.setAlignment(Qt.AlignmentFlag.AlignTop)
            rows.addRow(caption, editor)
            self._rows[parameter.name].append(caption)
        return [editor.parameter.name for editor in editors]
