"""Small widgets that the pages share. Text in them is never taken for markup."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence
from typing import Any, Literal

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QFontDatabase, QPalette
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
)

from ...core.common.i18n import tr

Tone = Literal["busy", "hint", "good", "warning", "error"]

# The icon of each, and its tint as red, green and blue.
_TONES: dict[Tone, tuple[str, str]] = {
    "busy": ("/mTaskRunning.svg", "128, 128, 128"),
    "hint": ("/mIconInfo.svg", "70, 140, 210"),
    "good": ("/mIconSuccess.svg", "60, 160, 70"),
    "warning": ("/mIconWarning.svg", "240, 170, 0"),
    "error": ("/mIconCritical.svg", "215, 60, 50"),
}
_MOST_LINES, _MOST_LETTERS = 4, 640  # that a notice shows without "Show all"
_MOST_LOG_LINES = 5000


def label(text: str = "", *, scale: float = 0, quiet: bool = False) -> QLabel:
    """Plain text that wraps. With a `scale`, a heading. If `quiet`, an explanation."""
    widget = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText, text=text)
    if scale:
        font = widget.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * scale)
        widget.setFont(font)
    if quiet:
        palette = widget.palette()
        colour = palette.color(QPalette.ColorRole.WindowText)
        colour.setAlphaF(0.7)
        palette.setColor(QPalette.ColorRole.WindowText, colour)
        widget.setPalette(palette)
    return widget


def button(text: str, action: Callable[[], Any], icon: str = "") -> QPushButton:
    """A button that Enter does not press. `icon` is a name in QGIS's theme."""
    widget = QPushButton(text, autoDefault=False)
    if icon:
        widget.setIcon(QgsApplication.getThemeIcon(icon))
    widget.clicked.connect(lambda: action())
    return widget


def menu_button(text: str) -> QPushButton:
    """A button that drops down its `menu()`, which is empty so far."""
    widget = QPushButton(text, autoDefault=False)
    widget.setMenu(QMenu(widget))
    return widget


def narrow(box: QComboBox) -> QComboBox:
    """The box itself, set so that a long entry does not widen the dialog."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(12)
    return box


def tooltip(text: str) -> str:
    """The text as a tip that wraps, which Qt does only for markup."""
    return f"<p>{html.escape(text)}</p>" if text else ""


def log_view() -> QPlainTextEdit:
    """A box for a log, in a fixed-width font so that its tables line up."""
    view = QPlainTextEdit(readOnly=True, maximumBlockCount=_MOST_LOG_LINES)
    view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    return view


class Notice(QFrame):
    """A few sentences on a tinted ground, in the manner of QGIS's message bar."""

    def __init__(self) -> None:
        super().__init__(objectName="notice")
        self.tone: Tone | None = None
        self.lines = [""]
        self.reword: Callable[[str], str] = str
        self._icon, self._text = QLabel(), label()
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        icons = QVBoxLayout()
        icons.addWidget(self._icon)
        icons.addStretch()
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 6, 8, 6)
        row.addLayout(icons)
        row.addWidget(self._text, 1)
        self.more = button(tr("Show all"), self._show_all)
        row.addWidget(self.more, 0, Qt.AlignmentFlag.AlignBottom)
        self.hide()

    def say(self, tone: Tone, *lines: str) -> None:
        """Show these lines, with a button for what does not fit. With no lines, the notice goes."""
        self.tone, self.lines = tone, list(map(self.reword, lines))
        picture, colour = _TONES[tone]
        self._icon.setPixmap(QgsApplication.getThemeIcon(picture).pixmap(18, 18))
        whole, shown = "\n".join(self.lines), "\n".join(self.lines[:_MOST_LINES])[:_MOST_LETTERS]
        self._text.setText(shown if shown == whole else f"{shown} …")
        self.more.setVisible(shown != whole)
        self.setStyleSheet(
            f"#notice {{ background: rgba({colour}, 32); border: 1px solid rgba({colour}, 130); "
            "border-radius: 3px }"
        )
        self.setVisible(bool(whole))

    def report(
        self, finding: str, warnings: Sequence[str], error: str, guesses: Sequence[str] = ()
    ) -> None:
        """Show a job's error, or else what it found, warned of and guessed, in a fitting tone."""
        if error:
            self.say("error", error)
        else:
            lines = dict.fromkeys(filter(None, [finding, *warnings, *guesses]))
            self.say("warning" if warnings else "good" if finding else "hint", *lines)

    def _show_all(self) -> None:
        window = QDialog(self, windowTitle=self.window().windowTitle())
        window.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        QVBoxLayout(window).addWidget(QPlainTextEdit("\n\n".join(self.lines), readOnly=True))
        window.resize(self.width(), 20 * self.fontMetrics().height())
        window.show()
