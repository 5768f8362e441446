"""Messages in a message bar, be it a dialog's or QGIS's own."""

from __future__ import annotations

import html
import math

from qgis.core import Qgis
from qgis.gui import QgsMessageBar
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QTextEdit

_GOOD_NEWS_SECONDS = 10
_MOST_LINES = 10  # beyond which a message scrolls


def push(bar: QgsMessageBar, title: str, text: str, went_well: bool) -> None:
    """Show plain text, with room for it. The bar itself has only two lines."""
    level = Qgis.MessageLevel.Success if went_well else Qgis.MessageLevel.Warning
    seconds = _GOOD_NEWS_SECONDS if went_well else 0  # 0 stays until it is closed
    bar.pushMessage(title, f"<span>{html.escape(text)}</span>", level, seconds)
    if view := bar.currentItem().findChild(QTextEdit):
        view.document().documentLayout().documentSizeChanged.connect(lambda: _fit(view))
        _fit(view)


def _fit(view: QTextEdit) -> None:
    height = math.ceil(view.document().size().height())
    most, policy = _MOST_LINES * view.fontMetrics().height(), Qt.ScrollBarPolicy
    view.setFixedHeight(min(height, most) + 2 * view.frameWidth())
    view.setVerticalScrollBarPolicy(
        policy.ScrollBarAlwaysOn if height > most else policy.ScrollBarAlwaysOff
    )
