"""The print layout: an overview, a page that each district fills, and one for a list that goes on.

Its atlas has a feature for each page after the overview. Each of the layout's pages is printed
only for the features that it suits. The user's words are cells and variables, never a label's text.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from qgis.core import (
    QgsExpression,
    QgsExpressionContextUtils,
    QgsGeometry,
    QgsLayoutFrame,
    QgsLayoutItemAttributeTable,
    QgsLayoutItemMap,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsLayoutTableStyle,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate, Qt
from qgis.PyQt.QtGui import QColor

from ...core.common.i18n import short_list, tr, trn
from . import lists
from .figures import Figures
from .ground import Ground
from .layers import OVERVIEW_MAP, Row, are_named, map_layers, new_layer
from .lettering import GREY, Type
from .pace import Pace
from .plan import District, Place
from .sheet import MARGIN, SCALE_HEIGHT, Paper, Sheet

_GAP = 3  # mm between blocks, and between columns
_AROUND = 0.06  # of a map's size, the room around what it shows
_MOST_ROWS = 16  # of a list under a map
_SPARE_ROWS = 2  # of such a list, which may grow with edits
_MOST_UNDER_OVERVIEW = 14  # districts: a longer table starts on the next page
_MOST_OUTLINES = 1500  # units: more would blacken the overview
_ROW_HEIGHT, _FIGURE_WIDTH, _PAGE_WIDTH = 5.6, 22, 12  # in the overview's table
_TILES_HEIGHT = 15
_LEGIBLE_TRACT = 8  # mm across
_LEAST_ENLARGEMENT = 2  # that is worth a page
_SLACK = 0.96  # of a label's width, as QGIS measures text a little differently


class Contents(NamedTuple):
    """What the maps show. `base_map` are the user's own layers, from the top down."""

    title: str
    notes: list[str]
    figures: Figures
    districts: list[District]
    ground: Ground
    base_map: list[QgsMapLayer]
    credits: str


class _View(NamedTuple):
    """One map of a district, with the list that goes under it."""

    title: str
    shape: QgsGeometry
    heading: str
    lines: list[lists.Line]


class TeamMaps:
    """A layout with its own layers, none of which is in the project yet.

    Its data suit an earlier layout with the same `form` and `rows` of a list under a map, and with
    `room` for each of its `needs`.
    """

    def __init__(
        self, project: QgsProject, contents: Contents, paper: Paper, pace: Pace, rows: int = 0
    ) -> None:
        self._contents, self._paper = contents, paper
        self._body, self._small, self._entry = Type(9), Type(7.5, GREY), Type(8.5)
        self._column = (paper.inside - _GAP * (lists.COLUMNS - 1)) / lists.COLUMNS
        districts = contents.districts
        self._headings = contents.figures.headings
        self._cells = [self._cells_of(district, pace) for district in districts]
        views = []
        for district in districts:
            pace.breathe()
            views.append(self._views(district))
        titles = [view.title for own in views for view in own]
        self._heading = self._fitting(titles)
        self._heading_height = self._height(titles, self._heading)
        self._about_top = MARGIN + self._heading_height + 1 + _TILES_HEIGHT * bool(self._headings)
        about = self._height([cells["about"] for cells in self._cells], self._body)
        self._map_top = self._about_top + about + self._body.line + 1
        self._further_top = MARGIN + self._heading_height + 1
        longest = max(len(own[0].lines) for own in views)
        self.rows = rows or min(math.ceil(longest / lists.COLUMNS) + _SPARE_ROWS, _MOST_ROWS)
        pages = self._pages(views)
        self.layout = QgsPrintLayout(project)
        self.layers: list[QgsVectorLayer] = []
        self.base_map = contents.base_map
        self.variables = {
            "maps_title": contents.title,
            "maps_summary": self._summary(),
            "maps_date": _today(),
            "maps_credits": contents.credits,
        }
        self._front = self._overview()
        self._district_page()
        self._list_page()
        coverage = new_layer(tr("Pages"), "MultiPolygon", contents.ground, pages)
        self.layers.append(coverage)
        ground = contents.ground.crs.toProj(), self._extent().toString(1)
        self.form = repr((*paper, *self._headings, self._front, *ground))
        title = self._fitting([contents.title])
        sizes = [len(districts), -self._heading.size, self._heading_height]
        sizes += [-title.size, self._height([contents.title], title)]
        texts = [about, self._height([self._summary()], self._body)]
        self.needs = [*sizes, *texts]
        self.room = [*sizes, *(height + 1.1 * self._body.line for height in texts)]
        self._start_atlas(coverage)

    def _cells_of(self, district: District, pace: Pace) -> dict[str, Any]:
        pace.breathe()
        figures, shape = self._contents.figures, district.shape
        about = figures.in_words(district.figures)
        if district.office is not None:
            places = (place for each in self._contents.districts for place in each.places)
            if place := next((p.title for p in places if p.shape.intersects(district.office)), ""):
                about.append(tr("Office: in {place}.", place=place))
        others = (other for other in self._contents.districts if other is not district)
        if beside := [other.title for other in others if other.shape.intersects(shape)]:
            about.append(tr("Next to: {districts}.", districts=short_list(beside, most=12)))
        has_both = district.team and district.number and not are_named(self._contents.districts)
        return {
            "district": district.number,
            "title": district.title,
            "listed": f"{district.number}. {district.team}" if has_both else district.title,
            "units": _units(district),
            "places": len(district.places),
            **figures.printed(district.figures),
            "about": " ".join(about),
        }

    def _views(self, district: District) -> list[_View]:
        """The district's own map, and then any close-ups."""
        count = trn("{count} unit", "{count} units", _units(district))
        if _units(district) > len(district.places):
            count = tr("{units}, counting each tract as one", units=count)
        return [_View(district.title, district.shape, count, self._lines(district.places))] + [
            _View(
                tr("{district}: close-up of {unit}", district=district.title, unit=place.title),
                place.shape,
                trn("{count} tract", "{count} tracts", len(place.tracts)),
                self._lines([place]),
            )
            for place in district.places
            if self._needs_close_up(place, district)
        ]

    def _pages(self, views: list[list[_View]]) -> list[Row]:
        """The atlas's features. Each district's cells get the number of its first."""
        rows: list[Row] = []
        for cells, own in zip(self._cells, views):
            cells["page"] = len(rows) + 1
            for view in own:
                box = QgsGeometry.fromRect(view.shape.boundingBox())
                for page in self._list_cells(view.lines, view.heading):
                    rows.append(
                        (box, {**cells, **page, "title": view.title, "page": len(rows) + 1})
                    )
        return rows

    def _lines(self, places: list[Place]) -> list[lists.Line]:
        return lists.lines_of(places, self._entry, _SLACK * self._column)

    def _list_cells(self, lines: list[lists.Line], title: str) -> Iterator[dict[str, Any]]:
        """What each page of a list holds: the first under the map, and any further ones."""
        room = self._paper.bottom - self._further_top - 2 * self._body.line
        pages = lists.in_pages(lines, self.rows, int(room / self._entry.line) - 1)
        for part, columns in enumerate(pages, 1):
            heading = tr("{list}, continued", list=title) if part > 1 else title
            if part < len(pages):
                heading = tr("{list} (more on the next page)", list=heading)
            listed = {f"list_{k}": text for k, text in enumerate(columns, 1)}
            yield {"part": part, "heading": heading, **listed}

    def _needs_close_up(self, place: Place, district: District) -> bool:
        """Whether a border runs between tracts that are too small to be told apart on its map."""
        has_bearings = self._contents.base_map or any(t.name or t.code for t in place.tracts)
        if not (place.is_part and has_bearings) or place.shape.isEmpty():
            return False
        far, near = (
            max(box.width(), box.height())
            for box in (district.shape.boundingBox(), place.shape.boundingBox())
        )
        tract_mm = math.sqrt(place.shape.area() / len(place.tracts)) / far * self._paper.inside
        return bool(tract_mm < _LEGIBLE_TRACT and far > _LEAST_ENLARGEMENT * near)

    def _overview(self) -> int:
        """Add the overview, and give the number of its pages."""
        contents, paper = self._contents, self._paper
        sheet = self._front_sheet()
        heading = self._fitting([contents.title])
        top = MARGIN + self._height([contents.title], heading) + 1
        sheet.label("title", "[% @maps_title %]", heading, MARGIN, top - MARGIN)
        height = self._height([self._summary()], self._body) + self._body.line
        sheet.label("summary", "[% @maps_summary %]", self._body, top, height)
        top += height + 1
        is_short = len(contents.districts) <= _MOST_UNDER_OVERVIEW
        table_height = _ROW_HEIGHT * (len(contents.districts) + 2.5) * is_short
        height = paper.bottom - top - SCALE_HEIGHT - table_height
        extent = self._extent()
        own = map_layers(
            contents.districts,
            self._cells,
            contents.ground,
            max(extent.width() / paper.inside, extent.height() / height),
            over_base_map=bool(contents.base_map),
        )
        self.layers += own
        has_few = own.places.featureCount() <= _MOST_OUTLINES
        shown = [layer for layer in self.layers if has_few or layer is not own.places]
        self._map(sheet, OVERVIEW_MAP, shown, top, height)
        self._table(own.districts, sheet if is_short else None, paper.bottom - table_height)
        return int(self.layout.pageCollection().pageCount())

    def _summary(self) -> str:
        count = sum(1 for district in self._contents.districts if district.number)
        first = trn(
            "{count} district, as of {date}.",
            "{count} districts, as of {date}.",
            count,
            date=_today(),
        )
        return " ".join(
            filter(None, [first, self._contents.figures.summary, *self._contents.notes])
        )

    def _table(self, districts: QgsVectorLayer, sheet: Sheet | None, top: float) -> None:
        """Add the table of all districts: under the map of `sheet`, and on the pages it needs."""
        table = QgsLayoutItemAttributeTable.create(self.layout)
        self.layout.addMultiFrame(table)
        table.setVectorLayer(districts)
        table.setMaximumNumberOfFeatures(districts.featureCount())
        table.setContentTextFormat(self._entry.format())
        table.setHeaderTextFormat(Type(8, bold=True).format())
        table.setHeaderMode(QgsLayoutTable.HeaderMode.AllFrames)
        table.setWrapBehavior(QgsLayoutTable.WrapBehavior.WrapText)
        table.setShowGrid(False)
        stripe = QgsLayoutTableStyle()
        stripe.enabled, stripe.cellBackgroundColor = True, QColor("#eef1f3")
        table.setCellStyle(QgsLayoutTable.CellStyleGroup.OddRows, stripe)
        self._set_columns(table, 1)
        room = 0.0
        while not room or table.totalSize().height() > room + 0.1:
            if sheet is None:
                sheet, top = self._front_sheet(), MARGIN
            frame = QgsLayoutFrame(self.layout, table)
            sheet.place(frame, top, self._paper.bottom - top)
            table.addFrame(frame)
            room, sheet = room + self._paper.bottom - top, None
        self._set_columns(table, self.layout.pageCollection().pageCount())

    def _set_columns(self, table: QgsLayoutTable, front: int) -> None:
        fixed = [(key, text, _FIGURE_WIDTH) for key, text in self._headings.items()]
        fixed += [
            ("units", tr("Units"), _PAGE_WIDTH + 3),
            (f'"page" + {front}', tr("Page"), _PAGE_WIDTH),
        ]
        padding = 2 * table.cellMargin()
        rest = self._paper.inside - sum(width + padding for *_, width in fixed) - padding
        columns: list[QgsLayoutTableColumn] = []
        for key, text, width in [("listed", tr("District"), rest), *fixed]:
            column = QgsLayoutTableColumn(text)
            column.setAttribute(key)
            column.setWidth(width)
            if columns:
                column.setHAlignment(Qt.AlignmentFlag.AlignRight)
            columns.append(column)
        table.setColumns(columns)
        table.refreshAttributes()  # QGIS crashes on cells that were read for other columns

    def _district_page(self) -> None:
        sheet = self._team_sheet("attribute(@atlas_feature, 'part') = 1")
        top, width = MARGIN + self._heading_height + 1, self._paper.inside / 5
        for k, (key, text) in enumerate(self._headings.items()):
            sheet.label(key, _cell(key), Type(15, bold=True), top, 7, k * width, width)
            sheet.label(text, text, self._small, top + 6.5, 7.5, k * width, width - 2)
        height = self._map_top - self._about_top
        sheet.label("about", _cell("about"), self._body, self._about_top, height)
        list_top = self._paper.bottom - self.rows * self._entry.line - 2 * self._body.line
        height = list_top - SCALE_HEIGHT - self._map_top
        item = self._map(sheet, "district", self.layers, self._map_top, height)
        item.setAtlasDriven(True)
        item.setAtlasScalingMode(QgsLayoutItemMap.AtlasScalingMode.Auto)
        item.setAtlasMargin(3 * _AROUND)
        self._list(sheet, list_top)

    def _list_page(self) -> None:
        self._list(self._team_sheet("attribute(@atlas_feature, 'part') > 1"), self._further_top)

    def _list(self, sheet: Sheet, top: float) -> None:
        sheet.label("heading", _cell("heading"), Type(9, bold=True), top, 1.5 * self._body.line)
        top += 1.5 * self._body.line
        for k in range(lists.COLUMNS):
            box = top, self._paper.bottom - top, k * (self._column + _GAP), self._column
            sheet.label(f"list_{k + 1}", _cell(f"list_{k + 1}"), self._entry, *box)

    def _map(
        self, sheet: Sheet, name: str, layers: list[QgsVectorLayer], top: float, height: float
    ) -> QgsLayoutItemMap:
        contents = self._contents
        box = top + height + 1, SCALE_HEIGHT - 1, 62
        sheet.label("credits", "[% @maps_credits %]", Type(6, GREY), *box, right=True)
        shown = [*layers, *contents.base_map]
        return sheet.map(name, shown, contents.ground, self._extent(), top, height)

    def _front_sheet(self) -> Sheet:
        sheet = Sheet(self.layout, self._paper, "@atlas_featurenumber <= 1")
        self._footer(sheet, str(sheet.number + 1))
        return sheet

    def _team_sheet(self, shown: str) -> Sheet:
        sheet = Sheet(self.layout, self._paper, shown)
        hint = QgsExpression.quotedString(tr("Click Atlas > Preview Atlas"))
        title = f"[% coalesce(attribute(@atlas_feature, 'title'), {hint}) %]"
        sheet.label("team", title, self._heading, MARGIN, self._heading_height + 1)
        self._footer(sheet, f"[% attribute(@atlas_feature, 'page') + {self._front} %]")
        return sheet

    def _footer(self, sheet: Sheet, page: str) -> None:
        top, width = self._paper.bottom + 2, self._paper.inside - _PAGE_WIDTH
        sheet.label("footer", "[% @maps_date %] · [% @maps_title %]", self._small, top, 7, 0, width)
        sheet.label("page", page, self._small, top, 4, width, right=True)

    def _start_atlas(self, coverage: QgsVectorLayer) -> None:
        for name, text in self.variables.items():
            QgsExpressionContextUtils.setLayoutVariable(self.layout, name, text)
        atlas = self.layout.atlas()
        atlas.setCoverageLayer(coverage)
        atlas.setPageNameExpression('"title"')
        atlas.setSortExpression('"page"')
        atlas.setSortFeatures(True)
        atlas.setEnabled(True)
        self.layout.undoStack().stack().clear()

    def _extent(self) -> QgsRectangle:
        shapes = [d.shape for d in self._contents.districts if not d.shape.isEmpty()]
        extent = QgsGeometry.collectGeometry(shapes).boundingBox()
        extent.scale(1 + _AROUND)
        return extent

    def _fitting(self, titles: list[str]) -> Type:
        """The largest type for a heading in which all fit on a line, or else the smallest."""
        sizes = [Type(size, bold=True) for size in (20, 16, 13)]
        room = _SLACK * self._paper.inside
        return next((t for t in sizes if max(map(t.width, titles)) <= room), sizes[-1])

    def _height(self, texts: list[str], letters: Type) -> float:
        """The room that the longest of some texts takes, from margin to margin."""
        room = _SLACK * self._paper.inside
        return letters.line * max(len(letters.wrapped(text, room)) for text in texts) + 0.5


def _cell(name: str) -> str:
    """A label's text. QGIS would find a bare field by its position, which may be another's."""
    return f"[% attribute(@atlas_feature, '{name}') %]"


def _units(district: District) -> int:
    """As the report and the workbook count them."""
    return sum(len(place.tracts) for place in district.places)


def _today() -> str:
    return str(QDate.currentDate().toString(Qt.DateFormat.ISODate))
