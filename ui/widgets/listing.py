"""A table of text that scrolls with its page."""

from __future__ import annotations

import html
from collections.abc import Sequence
from typing import NamedTuple

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel


class Listing(NamedTuple):
    """Rows of text under their headers, with a figure in the last column, and a note below."""

    headers: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    note: str = ""


class ListingView(QLabel):
    """Shows a listing, whose text can be selected and copied. With no rows it takes no room."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.listing = Listing()

    def draw(self, listing: Listing) -> None:
        """Show this listing in place of the last."""
        self.listing = listing
        rows = [_row("th", listing.headers), *(_row("td", row) for row in listing.rows)]
        table = f'<table width="100%" cellpadding="1">{"".join(rows)}</table>'
        self.setText(table + html.escape(listing.note) if listing.rows else "")
        self.setVisible(bool(listing.rows))


def _row(tag: str, texts: Sequence[str]) -> str:
    sides = [*["left"] * (len(texts) - 1), "right"]
    cells = (f'<{tag} align="{s}">{html.escape(text)}</{tag}>' for s, text in zip(sides, texts))
    return f"<tr>{''.join(cells)}</tr>"
