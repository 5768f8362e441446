"""The rows of a sheet that a filter or the user has hidden, which calamine does not tell."""

from __future__ import annotations

import html
import io
import re
import zipfile

_TAG = r"<(?:\w+:)?(?:{})(?:\s[^>]*)?/?>"
_ATTRIBUTE = re.compile(r"""([\w-]+)=(["'])(.*?)\2""")


def hidden_rows(data: bytes, title: str, count: int) -> list[int]:
    """The hidden rows of the sheet `title`, counted from 0. Of an XLS workbook, none are known.

    `count` is the sheet's number of rows, beyond which an ODS file may hide a million more.
    """
    if not data.startswith(b"PK"):
        return []
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        if "content.xml" in book.namelist():
            return _in_ods(_text(book, "content.xml"), title, count)
        return _in_xlsx(book, title)


def _in_xlsx(book: zipfile.ZipFile, title: str) -> list[int]:
    sheets = _tags(_text(book, "xl/workbook.xml"), "sheet")
    ids = [sheet.get("id") for sheet in sheets if sheet.get("name") == title]
    for relation in _tags(_text(book, "xl/_rels/workbook.xml.rels"), "Relationship"):
        if relation.get("Id") in ids:
            xml = _text(book, "xl/" + relation["Target"].removeprefix("/xl/"))
            rows = _tags(xml, "row") if "hidden=" in xml else []
            return [int(r["r"]) - 1 for r in rows if "r" in r and r.get("hidden") in ("1", "true")]
    return []


def _in_ods(xml: str, title: str, count: int) -> list[int]:
    hidden: list[int] = []
    sheet, row = "", 0
    for tag in _tags(xml, "table|table-row"):
        if "name" in tag:
            sheet, row = tag["name"], 0
            continue
        end = row + int(tag.get("number-rows-repeated", 1))
        if sheet == title and tag.get("visibility") in ("collapse", "filter"):
            hidden += range(row, min(end, count))
        row = end
    return hidden


def _text(book: zipfile.ZipFile, member: str) -> str:
    return book.read(member).decode("utf-8", "replace") if member in book.namelist() else ""


def _tags(xml: str, names: str) -> list[dict[str, str]]:
    """The attributes of each opening tag, without their namespaces."""
    return [
        {name: html.unescape(value) for name, _, value in _ATTRIBUTE.findall(tag)}
        for tag in re.findall(_TAG.format(names), xml)
    ]
