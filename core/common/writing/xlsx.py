"""The parts of an XLSX workbook that must change when it gets a sheet that GDAL wrote."""

from __future__ import annotations

import posixpath
import re
from itertools import count

from .refusals import cannot_keep, chart_would_be_lost
from .splicing import Element, added, children, empty_element, replaced

Parts = dict[str, bytes]  # a workbook is a zip: these are its files, by name

_BOOK, _LINKS, _TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
_STYLES, _TEXTS = "xl/styles.xml", "xl/sharedStrings.xml"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
# Excel's own number formats for GDAL's styles: a date, a moment, a time, and a finer moment.
_DATE_FORMATS = {b"1": 14, b"2": 22, b"3": 21, b"4": 22}


def sheets(book: Parts) -> list[Element]:
    """The entries of the workbook's list of sheets."""
    return children(book[_BOOK], "sheets", "sheet")


def put_sheet(book: Parts, draft: Parts, name: str) -> None:
    """Put the draft's sheet into the book under `name`.

    An old sheet keeps its part, so that formulas elsewhere still find it.
    """
    if part := old_part(book, name):
        book.pop(_links_of(part), None)
        _blank_texts_of(book, part)
    book[part or _new_part(book, name)] = _with_styles_of(book, _with_own_texts(draft))
    _recalculate_on_opening(book)


def old_part(book: Parts, name: str) -> str | None:
    """The part that holds the sheet of this name, if any. It must be fit to be replaced."""
    if _RELATIONS.encode() not in book[_LINKS]:  # "Strict" workbooks have other namespaces
        raise cannot_keep()
    if not (
        sheet := next((each for each in sheets(book) if each.attributes["name"] == name), None)
    ):
        return None
    links = {link.attributes["Id"]: link.attributes for link in _links(book)}
    link = links[sheet.attributes["id"]]
    part = posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:]
    attached = book.get(_links_of(part), b"")
    if not link["Type"].endswith("/worksheet") or re.search(
        rb"ships/(table|pivot|drawing)", attached
    ):
        raise chart_would_be_lost(name)
    return part


def _links_of(part: str) -> str:
    folder, file = posixpath.split(part)
    return f"{folder}/_rels/{file}.rels"


def _blank_texts_of(book: Parts, part: str) -> None:
    """Blank the shared texts that only this sheet uses: they would stay, and may be patients'."""

    def used_by(sheet: bytes) -> set[int]:
        shared = (c for c in children(sheet, "row", "c") if c.attributes.get("t") == "s")
        return {
            int(n) for c in shared for n in re.findall(rb">\s*(\d+)\s*<", sheet[c.start : c.end])
        }

    if own := used_by(book[part]):
        others = (xml for name, xml in book.items() if name != part and b"sheetData" in xml)
        own = own.difference(*map(used_by, others))
        xml, pieces, done = book[_TEXTS], [], 0
        for number, text in enumerate(children(xml, "sst", "si")):
            if number in own:
                blank = f"<{text.prefix}si><{text.prefix}t/></{text.prefix}si>"
                pieces += [xml[done : text.start], blank.encode()]
                done = text.end
        book[_TEXTS] = b"".join([*pieces, xml[done:]])


def _new_part(book: Parts, name: str) -> str:
    listed, links = sheets(book), _links(book)
    taken = {*map(str.lower, book), *(link.attributes["Id"] for link in links)}
    part = next(p for k in count(1) if (p := f"xl/worksheets/sheet{k}.xml") not in taken)
    key = next(key for k in count(1) if (key := f"rId{k}") not in taken)
    number = max(int(sheet.attributes["sheetId"]) for sheet in listed) + 1
    sheet = {"name": name, "sheetId": number, "xmlns:r": _RELATIONS, "r:id": key}
    link = {"Id": key, "Type": f"{_RELATIONS}/worksheet", "Target": part.removeprefix("xl/")}
    kind = {"PartName": f"/{part}", "ContentType": _SHEET_TYPE}
    _add(book, _BOOK, listed[-1], "sheet", **sheet)
    _add(book, _LINKS, links[-1], "Relationship", **link)
    _add(book, _TYPES, children(book[_TYPES], "Types")[-1], "Override", **kind)
    return part


def _with_own_texts(draft: Parts) -> bytes:
    """The draft's sheet with its texts in its cells, and not in a list that all sheets share."""
    texts = re.findall(rb"<si>(.*?)</si>", draft[_TEXTS], re.DOTALL)
    sheet = re.sub(rb"<cols>.*?</cols>", b"", draft["xl/worksheets/sheet1.xml"], flags=re.DOTALL)
    return re.sub(
        rb' t="s">\s*<v>(\d+)</v>',
        lambda cell: b' t="inlineStr"><is>%s</is>' % texts[int(cell[1])].strip(),
        sheet,
    )


def _with_styles_of(book: Parts, sheet: bytes) -> bytes:
    styled = re.compile(rb'(<c [^>]*) s="(\d+)"')
    used = {style for _, style in styled.findall(sheet)} & _DATE_FORMATS.keys()
    numbers = {style: _date_style(book, _DATE_FORMATS[style]) for style in sorted(used)}
    return styled.sub(lambda cell: b'%s s="%d"' % (cell[1], numbers.get(cell[2], 0)), sheet)


def _date_style(book: Parts, number_format: int) -> int:
    if re.search(rb'date1904="(1|true)"', book[_BOOK]):  # its days are counted from another year
        raise cannot_keep()
    styles = children(book[_STYLES], "cellXfs", "xf")
    wanted = {"numFmtId": str(number_format), "xfId": "0", "applyNumberFormat": "1"}
    for position, style in enumerate(styles):
        if style.attributes == wanted:
            return position
    _add(book, _STYLES, styles[-1], "xf", **wanted)
    total = b'cellXfs count="%d"' % (len(styles) + 1)
    book[_STYLES] = re.sub(rb'cellXfs count="\d+"', total, book[_STYLES])
    return len(styles)


def _recalculate_on_opening(book: Parts) -> None:
    """Have formulas worked out again, for other sheets keep their old values and their order."""
    book.pop("xl/calcChain.xml", None)
    for part, parent in ((_LINKS, "Relationships"), (_TYPES, "Types")):
        for entry in reversed(children(book[part], parent)):
            if any(value.endswith("calcChain.xml") for value in entry.attributes.values()):
                book[part] = replaced(book[part], entry, b"")
    order = ("sheets", "functionGroups", "externalReferences", "definedNames", "calcPr")
    last = [each for each in children(book[_BOOK], "workbook") if each.name in order][-1]
    if last.name == "calcPr":
        settings = {**last.attributes, "fullCalcOnLoad": "1"}
        book[_BOOK] = replaced(book[_BOOK], last, empty_element(f"{last.prefix}calcPr", settings))
    else:
        _add(book, _BOOK, last, "calcPr", fullCalcOnLoad="1")


def _links(book: Parts) -> list[Element]:
    return children(book[_LINKS], "Relationships")


def _add(book: Parts, part: str, after: Element, tag: str, /, **attributes: object) -> None:
    book[part] = added(book[part], after, empty_element(after.prefix + tag, attributes))
