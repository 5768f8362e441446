"""Changing a part of an XML document, and leaving every other byte of it as it was.

Libraries that load a workbook and save it again drop whatever they do not understand.
"""

from __future__ import annotations

import html
import re
from collections.abc import Mapping
from typing import NamedTuple
from xml.parsers import expat

_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")


class Element(NamedTuple):
    """An XML element, from byte `start` to `end`. Its attributes are named without prefixes."""

    prefix: str
    name: str
    attributes: dict[str, str]
    start: int
    end: int


def children(xml: bytes, parent: str, name: str | None = None) -> list[Element]:
    """The children of every element called `parent`; with a `name`, only those called so."""
    parser = expat.ParserCreate()
    found: list[Element] = []
    opened: list[tuple[str, dict[str, str], int]] = [("", {}, 0)]

    def open_element(tag: str, attributes: dict[str, str]) -> None:
        opened.append((_local(tag), attributes, parser.CurrentByteIndex))

    def close_element(tag: str) -> None:
        local, attributes, start = opened.pop()
        if opened[-1][0] == parent and name in (None, local):
            end = _end_of_tag(xml, start)
            if not xml.endswith(b"/>", start, end):
                end = _end_of_tag(xml, parser.CurrentByteIndex)
            attributes = {_local(key): value for key, value in attributes.items()}
            found.append(Element(tag.removesuffix(local), local, attributes, start, end))

    parser.StartElementHandler, parser.EndElementHandler = open_element, close_element
    parser.Parse(xml, True)
    return found


def replaced(xml: bytes, element: Element, new: bytes) -> bytes:
    """The document with `new` in place of an element."""
    return xml[: element.start] + new + xml[element.end :]


def added(xml: bytes, after: Element, new: bytes) -> bytes:
    """The document with `new` right after an element."""
    return xml[: after.end] + new + xml[after.end :]


def empty_element(tag: str, attributes: Mapping[str, object]) -> bytes:
    """The XML of an element that has only attributes."""
    listed = "".join(f' {name}="{html.escape(str(value))}"' for name, value in attributes.items())
    return f"<{tag}{listed}/>".encode()


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _end_of_tag(xml: bytes, start: int) -> int:
    if (tag := _TAG.match(xml, start)) is None:
        raise ValueError("not in UTF-8")
    return tag.end()
