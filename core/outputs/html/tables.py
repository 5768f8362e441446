"""Tables on the page, with links that save them."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from ...common.i18n import tr
from ...interface.results import Column
from ...interface.sheets import as_csv, as_xlsx
from .markup import number, tag

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# In letters. A row's label is kept on one line up to this; a longer one could widen the page.
_LONGEST_UNBROKEN_LABEL = 16
_MOST_ROWS_ON_ONE_SHEET = 12  # a longer table may be printed across two


def table(
    columns: Sequence[Column],
    decimals: Mapping[str, int] | None = None,
    signed: Collection[str] = (),
    *,
    colours: Sequence[str] = (),
    labels: int = 1,
    links: Sequence[str] = (),
) -> Markup:
    """The columns as a table, with numbers aligned to the right.

    `decimals` and `signed` go by column name. Fractions have one decimal unless `decimals` says so.
    The first columns are the rows' `labels`, which may follow a patch of their `colours`.
    The very first may lead to the parts of the page that `links` name.
    """

    def shown(column: Column, value: Any) -> str:
        if column.kind == "bool":
            return tr("yes") if value else ""
        if column.kind == "text" or isinstance(value, str):
            return "" if value is None else str(value)
        places = (decimals or {}).get(column.name, int(column.kind == "float"))
        return number(value, places, signed=column.name in signed)

    def cell(place: int, row: int) -> Markup:
        column = columns[place]
        text = shown(column, column.values[row])
        unbroken = place < labels and " " in text and len(text) <= _LONGEST_UNBROKEN_LABEL
        patch = tag("i", style=f"background:{colours[row]}") if colours and not place else None
        content = tag("a", text, href=f"#{links[row]}") if links and not place else text
        return tag(
            "td", patch, content, class_=_alignment(column) or ("unbroken" if unbroken else None)
        )

    header = (tag("th", column.alias, class_=_alignment(column)) for column in columns)
    count = len(columns[0].values)
    rows = (tag("tr", *(cell(k, row) for k in range(len(columns)))) for row in range(count))
    kind = " ".join(["short"] * (count <= _MOST_ROWS_ON_ONE_SHEET) + ["patched"] * bool(colours))
    return tag("table", tag("thead", tag("tr", *header)), tag("tbody", *rows), class_=kind or None)


def _alignment(column: Column) -> str | None:
    """The CSS class that aligns a column of numbers to the right."""
    return "number" if column.kind in ("int", "float") else None


def save_links(title: str, columns: Sequence[Column], *, xlsx: bool = True) -> Markup:
    """Links that save the columns as CSV and, unless that is too slow, as `xlsx`, under `title`.

    The files are inside the page.
    """
    files = [(tr("Save as CSV"), "csv", "text/csv", as_csv(columns))]
    if xlsx:
        files.insert(0, (tr("Save as XLSX"), "xlsx", _XLSX, as_xlsx({title: columns})))
    links = (
        tag(
            "a",
            label,
            download=f"{title}.{suffix}",
            href=f"data:{kind};base64,{b64encode(content).decode()}",
        )
        for label, suffix, kind, content in files
    )
    return tag("p", *links, class_="save")
