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


def table(
    columns: Sequence[Column],
    decimals: Mapping[str, int] | None = None,
    signed: Collection[str] = (),
) -> Markup:
    """`decimals` and `signed` go by column name. Fractions have one decimal unless it says so."""

    def shown(column: Column, value: Any) -> str:
        if column.kind == "bool":
            return tr("yes") if value else ""
        if column.kind == "text" or isinstance(value, str):
            return "" if value is None else str(value)
        places = (decimals or {}).get(column.name, int(column.kind == "float"))
        return number(value, places, signed=column.name in signed)

    kinds = ["number" if column.kind in ("int", "float") else None for column in columns]
    header = (tag("th", c.alias, class_=kind) for c, kind in zip(columns, kinds, strict=True))
    cells = (
        [tag("td", shown(column, value), class_=kind) for value in column.values]
        for column, kind in zip(columns, kinds, strict=True)
    )
    rows = (tag("tr", *row) for row in zip(*cells, strict=True))
    return tag("table", tag("thead", tag("tr", *header)), tag("tbody", *rows))


def save_links(title: str, columns: Sequence[Column]) -> Markup:
    """The files are inside the page, and are saved under the name `title`."""
    files = (
        (tr("Save as XLSX"), "xlsx", _XLSX, as_xlsx(title, columns)),
        (tr("Save as CSV"), "csv", "text/csv", as_csv(columns)),
    )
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
