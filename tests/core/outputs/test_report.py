import base64
import csv
import io
import math
import re
from datetime import date
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest
import shapely

import care_districts
from care_districts.core.inputs.tables.provenance import (
    Provenance,
    set_provenance,
)
from care_districts.core.interface.districts import DESIGN
from care_districts.core.outputs.html.charts import BarSeries, Series, bar_chart, xy_chart
from care_districts.core.outputs.html.maps import Areas, Dots, draw_map
from support.maps import design, evaluate, grid, hexagons, layer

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
    page = report(evaluate(units, REPORT=True, TITLE=ODD[0], DEMAND_SOURCE=ODD[0]))
    assert not page.all("script") + page.all("img") + page.all("link")
    assert {a["href"].partition(":")[0] for a in page.all("a")} == {"data"}
    assert all(name in " ".join(page.texts) for name in [*ODD, "</title><img src=x>"])
    names = openpyxl.load_workbook(io.BytesIO(page.file("Units.xlsx"))).active["B"][1:]
    assert {(cell.value, cell.data_type) for cell in names} == {(name, "s") for name in ODD}
    rows = csv.DictReader(io.StringIO(page.file("Units.csv").decode("utf-8-sig")))
    assert {row["Name"] for row in rows} == {ODD[0], "'=1+1", *ODD[2:]}


def test_it_holds_the_figures_the_warnings_and_the_settings():
    units = grid(4, plan=[1, 2, 1, 1], load=[1000, 2000, 3000, 4000])
    page = report(evaluate(units, REPORT=True, TOLERANCE=7.5, OVERSIZE=False))
    hours = page.row("Deviation from target (%)", 6)
    assert hours == ["District 1", "16.7", "400.0", "133.3", "133.3", "+60.0"]
    assert page.row("Pieces", 3) == ["District 1", "u3", "3"]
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
    assert [svg["aria-label"] for svg in page.all("svg")][-4:] == ["Before", "After"] * 2


def test_a_manager_reads_the_conclusion_first_and_no_jargon():
    units = grid(6, was=["North"] * 5 + ["South"], load=[600] * 6)
    rules = {"CURRENT_FIELD": "was", "MAX_MOVED": 20, "TIME_LIMIT": 0, "TRAVEL": 6}
    page = report(design(units, DISTRICTS=2, REPORT=True, **rules))
    assert abs(date.fromisoformat(page.all("time")[0]["datetime"]) - date.today()).days <= 1
    text = " ".join(page.texts[page.texts.index("Plan for 2 home-care districts") + 2 :])
    order = (
        "The plan is not balanced",
        "relax the cap of 20 % on change.",
        "16.7 % of visits change district: 30.0 a day, in 1 unit.",
        "North South 30.0 u4",
        "Care (minutes): load",
        "Settings",
    )
    assert sorted(order, key=text.index) == list(order)
    jargon = [*(p.name for p in DESIGN.parameters), "mean square", "Time limit", "Rules broken"]
    assert [word for word in jargon if word in text] == []


def test_tracts_follow_the_name_of_their_unit_which_is_given_once():
    units = grid(3, name=["City", "Ash", "Elm"], load=[8, 2, 2])
    points = shapely.points([[x, 500] for x in (100, 350, 600, 850)])
    tracts = layer(points, code=["A1", "A2", "B1", "B2"])
    page = report(design(units, DISTRICTS=3, TRACTS=tracts, TRACT_ID_FIELD="code", REPORT=True))
    listed = "".join(page.texts).split("Units of each district")[1]
    entries = ("City (2 tracts of 4) – A1, A2", "City (2 tracts of 4) – B1, B2", "Ash and Elm")
    assert all(entry in listed for entry in entries)
    assert "It covers City, Ash and Elm." in page.texts


def test_units_named_after_their_borough_are_told_apart_by_their_codes():
    units = grid(4, name=["Verdun"] * 3 + ["Anjou"], code=list("abcd"), plan=[1, 1, 2, 2])
    page = report(evaluate(units, ID_FIELD="code", REPORT=True))
    assert "AnjouVerdun (1 tract of 3) – c" in "".join(page.texts)
    assert "It covers Verdun and Anjou." in page.texts


def test_a_district_too_small_to_see_gets_a_close_up():
    units = grid(30, plan=[1] * 14 + [2] + [3] * 15)
    titles = [svg["aria-label"] for svg in report(evaluate(units, REPORT=True)).all("svg")]
    assert titles.count("Close-up") == 1


def test_long_names_are_numbers_on_the_map_and_closed_districts_are_named():
    name = "Home nursing, north of the river"
    units = grid(3, plan=[name, name, "South"], was=[name, "Centre", "South"])
    page = report(evaluate(units, CURRENT_FIELD="was", REPORT=True))
    assert page.row("Map", 4) == [f"1. {name}", "2. South", "1", "2"]
    assert "in 1 unit. Closed: Centre." in " ".join(page.texts)


def test_no_cell_is_named_marked_or_listed():
    names = ["Alpha", "Beta", "Gamma", "Delta"]
    cells = hexagons(4, name=names, plan=[1, 1, 2, 2], was=[1, 2, 2, 2], load=[20, 20, 0, 40])
    page = report(evaluate(cells, CURRENT_FIELD="was", REPORT=True))
    assert not re.search("|".join([*names, "Dots"]), " ".join(page.texts))
    assert page.row("To", 4) == ["Units", "District 2", "District 1", "1"]
    assert {a["download"].split(".")[0] for a in page.all("a")} == {"Districts", "Before and after"}


def test_the_sources_name_the_files_of_both_steps_but_not_their_folders(tmp_path):
    grid(2).to_file(tmp_path / "map.gpkg", layer="communes")
    (tmp_path / "census.csv").write_text("name,old\nu0,5\nu1,5\n")
    census = {"table": tmp_path / "census.csv", "profiles": "old,1,30,", "id_field": "name"}
    demand = care_districts.demand(tmp_path / "map.gpkg", output=tmp_path / "need.gpkg", **census)
    values = {"care_field": "care_min", "demand_source": demand.values["DEMAND_SOURCE"]}
    plan = care_districts.design(tmp_path / "need.gpkg", districts=2, report=True, **values)
    sources = plan.files["REPORT"].split("<h2>Sources")[1].split("</section>")[0]
    for words in (
        "need.gpkg",
        "census.csv",
        "map.gpkg, layer communes",
        "1 working day",
    ):
        assert words in sources
    assert "care_min" not in sources
    assert "are assumed, not counted" in plan.files["REPORT"].split("<h2>The districts")[0]
    assert tmp_path.name not in plan.files["REPORT"]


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


def test_offices_are_on_the_map_and_in_a_layer():
    units, wanted = grid(3, plan=[1, 2, 2]), {"REPORT": True, "OUTPUT_OFFICES": True}
    teams = units.iloc[:2].assign(name=["West", "East"], geometry=[None, units.centroid[2]])
    run = evaluate(units, TEAMS=teams[["name", "geometry"]], **wanted)
    offices = run.result.layers["OUTPUT_OFFICES"]
    assert (offices.columns[0].values, offices.shapes) == (["East"], [units.centroid[2].wkb_hex])
    assert "Dots: the teams" in run.result.files["REPORT"]
    without = evaluate(units, **wanted).result
    assert "OUTPUT_OFFICES" not in without.layers
    assert "Dots: the teams" not in without.files["REPORT"]
