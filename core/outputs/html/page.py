"""The page, and its blocks of text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from markupsafe import Markup

from ...common.about import VERSION
from ...common.i18n import tr, translation_notice
from ...interface import ALGORITHMS
from .markup import joined, tag

# The page runs no script and fetches nothing, whatever it holds.
_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">"
)
_IDS = {parameter.name for each in ALGORITHMS.values() for parameter in each.parameters}


def page(title: str, subtitle: str, *blocks: Markup | None) -> str:
    """The whole document: a heading with the date, the blocks that are not None, and a footer."""
    style = Markup(Path(__file__).with_name("page.css").read_text(encoding="utf-8"))  # nosec B704
    made = tr("Made with Care Districts {version}.", version=VERSION)
    footer = tag("footer", made, " ", translation_notice())
    head = tag("head", _HEAD, tag("title", title), tag("style", style))
    today = date.today()
    dated = tag("time", _in_words(today), datetime=today.isoformat())
    body = tag("body", tag("header", dated, tag("h1", title), tag("p", subtitle)), *blocks, footer)
    return f"<!DOCTYPE html>\n{tag('html', head, body)}\n"


def _in_words(day: date) -> str:
    months = tr(
        "January February March April May June July August September October November December"
    )
    return tr(
        "Made on {day} {month} {year}",
        day=day.day,
        month=months.split()[day.month - 1],
        year=day.year,
    )


def section(title: str, *blocks: Markup | None) -> Markup | None:
    """Blocks under a heading; None if there is nothing in them."""
    return tag("section", tag("h2", title), *blocks) if any(blocks) else None


def sheet(anchor: str, title: str, *blocks: Markup) -> Markup:
    """A section that links can lead to, and that is printed on a new sheet."""
    return tag("section", tag("h2", title), *blocks, id=anchor, class_="sheet")


def subheading(title: str) -> Markup:
    """The title of a part of a section."""
    return tag("h3", title)


def verdict(text: str, *, is_good: bool) -> Markup:
    """The conclusion, set off from all else."""
    return tag("div", paragraph(_plain(text)), class_="verdict" if is_good else "verdict bad")


def paragraph(text: str) -> Markup:
    """Plain text as a block of the page."""
    return tag("p", text)


def warnings(texts: Iterable[str]) -> Markup | None:
    """A highlighted list with each warning once; None if there is none."""
    items = [tag("li", _plain(text)) for text in dict.fromkeys(texts)]
    return tag("ul", *items, class_="warnings") if items else None


def notes(texts: Iterable[str]) -> Markup | None:
    """The section on what was assumed of the input, or left out of it."""
    items = [tag("li", _plain(text)) for text in dict.fromkeys(texts)]
    return section(tr("Notes on the input"), tag("ul", *items) if items else None)


def headlines(figures: Iterable[tuple[str, str]]) -> Markup:
    """A row of large figures, each given as its label and its value."""
    cards = (tag("div", tag("b", value), label) for label, value in figures)
    return tag("div", *cards, class_="headlines")


def definitions(entries: Iterable[tuple[str, str]], *, columns: bool = False) -> Markup:
    """Terms with their text. Short ones may be set in two `columns`."""
    items = (tag("div", tag("dt", term), tag("dd", text)) for term, text in entries)
    return tag("dl", joined(items), class_="columns" if columns else None)


def side_by_side(*blocks: Markup) -> Markup:
    """Blocks in one row, at equal widths."""
    return tag("div", *blocks, class_="beside")


def with_inset(main: Markup, inset: Markup, key: str) -> Markup:
    """A map with a small one beside it, under which is its `key`."""
    return tag("div", main, tag("div", inset, tag("small", key)), class_="beside inset")


def lists(*tables: Markup) -> Markup:
    """A table in small print, or its parts side by side."""
    return tag("div", *(tag("div", table) for table in tables), class_="lists")


def _plain(message: str) -> str:
    """A message without the ids by which it helps a script's author, as in "the period (DAYS)"."""
    return re.sub(r" \(([A-Z_]+)(?: \d+)?\)", lambda m: "" if m[1] in _IDS else m[0], message)
