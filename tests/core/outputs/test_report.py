import base64
import csv
import io
import math
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest
import shapely

from care_districts.core.inputs.tables.provenance import (
    Provenance,
    set_provenance,
)
from care_districts.core.outputs.html.charts import BarSeries, Series, bar_chart, xy_chart
from care_districts.core.outputs.html.maps import Areas, Dots, draw_map
from support.maps import design, evaluate, grid

ODD = ["<script>alert(1)</script>", "=1+1", '"Å" & {x}', "007"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]

    def file(self, name):
        (link,) = (a["href"] for a in self.all("a") if a["download"] == name)
        return base64.b64decode(link.split(",")[1])

    def row(self, first, length):
        start = self.texts.index(first) + 1
        return self.texts[start : start + length]


def report(run):
    return Page(run.result.files["REPORT"])


def test_users_text_stays_text_and_nothing_is_fetched():
    units = grid(4, name=ODD, plan=[ODD[0], ODD[0], ODD[1], ODD[1]])
    set_provenance(units, Provenance("</title><img src=x>"))
    page = report(evaluate(units, REPORT=True))
    assert not page.all("script") + page.all("img") + page.all("link")
    assert {a["href"].partition(":")[0] for a in page.all("a")} == {"data"}
    assert all(name in " ".join(page.texts) for name in [*ODD, "</title><img src=x>"])
    names = openpyxl.load_workbook(io.BytesIO(page.file("Units.xlsx"))).active["C"][1:]
    assert {(cell.value, cell.data_type) for cell in names} == {(name, "s") for name in ODD}
    rows = csv.DictReader(io.StringIO(page.file("Units.csv").decode("utf-8-sig")))
    assert {row["Unit name"] for row in rows} == {ODD[0], "'=1+1", *ODD[2:]}


def test_it_holds_the_figures_the_warnings_and_the_settings():
    units = grid(4, plan=[1, 2, 1, 1], load=[1000, 2000, 3000, 4000])
    page = report(evaluate(units, REPORT=True, TOLERANCE=7.5, OVERSIZE=False))
    hours = page.row("Deviation from target (%)", 5)
    assert hours == ["District 1", "400.0", "133.3", "133.3", "+60.0"]
    assert page.row("Pieces", 2) == ["District 1", "3"]
    assert "District 1: It is in 2 pieces. Cut off from the rest: u0." in page.texts
    assert page.row("Tolerance (%)", 1) == ["7.5"]
    assert "Before and after" not in page.texts
    assert "REPORT" not in evaluate(units).result.files


@pytest.mark.parametrize(
    ("current", "before"),
    [
        ([1, 1, 1, 1, 1, 2], "66.7"),
        ([1, 1, 1, 2, 2, 3], "50.0"),
        ([1, 1, 1, None, None, 2], "50.0"),
    ],
    ids=["same districts", "one closes", "some units are new"],
)
def test_before_and_after(current, before):
    run = design(grid(6, was=current), CURRENT_FIELD="was", DISTRICTS=2, SOLVER=1, REPORT=True)
    page = report(run)
    assert page.row("Largest deviation from the target (%)", 3) == [before, "0.0", f"-{before}"]
    assert [svg["aria-label"] for svg in page.all("svg")] == ["Before", "After"] * 2


def test_a_map_does_not_grow_with_detail_that_cannot_be_seen():
    def size(corners):
        return len(draw_map("", [Areas(np.array([shapely.Point(0, 0).buffer(9e3, corners)]))]))

    assert size(20_000) < 2 * size(30)


def test_a_map_has_north_up_and_skips_what_has_no_place():
    dots = Dots(np.array([[0, 0], [0, 900], [math.nan] * 2]), ["red"] * 3, ["S", "N", "?"])
    page = Page(draw_map("", [Areas(np.array([shapely.Polygon()]), ["red"], ["none"]), dots]))
    south, north, _ = page.all("text")
    assert float(north["y"]) < float(south["y"])
    assert page.texts == ["S", "N", "0.05 km"]


def test_bars_are_stacked_in_proportion():
    chart = bar_chart("", ["a", "b"], [BarSeries("x", [10, 30]), BarSeries("y", [20, 0])])
    first, on_top, second, _ = ((float(r["x"]), float(r["width"])) for r in Page(chart).all("rect"))
    assert on_top == pytest.approx((sum(first), 2 * first[1]), abs=0.2)
    assert second == pytest.approx((first[0], 3 * first[1]), abs=0.2)


@pytest.mark.parametrize("y", [[0, 0], [5, 5], [-3, 1e9], [0.001, 0.002], [math.nan, 2]])
def test_points_lie_inside_their_chart(y):
    page = Page(xy_chart("", "x", "y", [Series("s", [1, 2], y, marked={1: "<best>"})]))
    assert "<best>" in page.texts
    assert len(page.all("circle")) == 1 + sum(map(math.isfinite, y))
    assert all(0 < float(c["cx"]) < 860 and 0 < float(c["cy"]) < 300 for c in page.all("circle"))
