"""The maps for the teams, read back from their PDF."""

import random
import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from qgis.core import (
    QgsFeature,
    QgsFillSymbol,
    QgsGeometry,
    QgsLayoutItemMap,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from support import ROOT
from support.disks import contents, on_a_small_disk, room_left
from support.layers import grid, qgis_process, run, saved
from support.pdf import pages_of, picture_of

ODD_NAMES = ["[% 1+1 %]", '<b>O\'Neil & "Co"</b>']


def maps(folder, units, feedback=None, **values):
    results = run("atlas", feedback, INPUT=units, OUTPUT=str(folder / "maps.pdf"), **values)
    pages = pages_of(results["OUTPUT"])
    assert results["PAGES"] == len(pages)
    return pages


def plan(units, to="TEMPORARY_OUTPUT", **values):
    values = {"CARE_FIELD": "load", "DISTRICT_FIELD": "zone", "TRAVEL": 0, **values}
    return run("evaluate", INPUT=units, OUTPUT_UNITS=str(to), **values)["OUTPUT_UNITS"]


def points(name, *places, field="name"):
    layer = QgsVectorLayer(f"Point?crs=EPSG:3812&field={field}:string", name, "memory")
    for text, x, y in places:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([text])
        feature.setGeometry(QgsGeometry.fromWkt(f"Point({700_000 + x} {650_000 + y})"))
        layer.dataProvider().addFeature(feature)
    return layer


def has_colour(path, page, colour):
    picture, wanted = picture_of(path, page), QColor(colour).getRgb()
    pixels = (picture.pixelColor(x, picture.height() // 2) for x in range(picture.width()))
    return any(max(abs(a - b) for a, b in zip(p.getRgb(), wanted, strict=True)) < 4 for p in pixels)


def test_qgis_process_needs_only_a_plan_of_format_1(tmp_path):
    path = shutil.copy(ROOT / "tests/desktop/format_1/plan.gpkg", tmp_path)
    done = qgis_process("atlas", INPUT=path, OUTPUT=tmp_path / "maps.pdf")
    assert done.returncode == 0, done.stderr
    overview, first, _ = pages_of(tmp_path / "maps.pdf")
    assert "District 2 0.12 1.0 3.0 +0.0 % 3 3" in overview
    assert first[:2] == ["District 1", "0.12 1.0 3.0 +0.0 %"]


def test_figures_and_colours_follow_unsaved_edits(project, tmp_path):
    units = project.addMapLayer(plan(grid(4, load=[480.0] * 4, zone=[1, 1, 2, 2])))
    units.renderer().updateCategorySymbol(0, QgsFillSymbol.createSimple({"color": "red"}))
    units.startEditing()
    for key, district in ((3, 1), (4, None)):
        units.changeAttributeValue(key, units.fields().indexOf("district"), district)
    units.changeAttributeValue(1, units.fields().indexOf("district"), 2)
    _, first, second, rest = maps(tmp_path, units)
    assert first[:2] == ["District 1", "2.0 16.0 48 +33.3 %"]
    assert second[:2] == ["District 2", "1.0 8.0 24 -33.3 %"]
    assert (rest[0], rest[-2]) == ("No district", "u3")
    assert has_colour(tmp_path / "maps.pdf", 2, "#ff7f7f")
    assert not has_colour(tmp_path / "maps.pdf", 3, "#ff7f7f")


def test_a_shapefile_finds_its_offices_or_says_which_figures_it_lacks(tmp_path):
    (old := tmp_path / "old").mkdir()
    north, south = ODD_NAMES
    offices = saved(points("", (north, 500, 500), (south, 3500, 500)), old / "offices.gpkg")
    units = grid(4, minutes_of_care=[480.0] * 4, zone=[north, north, south, south])
    plan(units, old / "units.shp", CARE_FIELD="minutes_of_care", TEAMS=offices, TRAVEL=6)
    new = shutil.copytree(old, tmp_path / "new")
    overview, first, second = maps(tmp_path, str(new / "units.shp"), TITLE="[% 2+2 %] <i>")
    assert [page[0] for page in (overview, first, second)] == ["[% 2+2 %] <i>", north, south]
    assert f"Office: in u3. Next to: {north}." in " ".join(second)
    assert "Workload against target" in " ".join(first)

    (new / "offices.gpkg").unlink()
    overview, first, _ = maps(tmp_path, str(new / "units.shp"))
    assert "offices, which cannot be found" in " ".join(overview)
    assert first[:3] == [north, "16.0 48", "Hours of care a day Visits a day"]
    assert "Office" in " ".join(maps(tmp_path, str(new / "units.shp"), TEAMS=offices)[1])


def test_a_plain_layer_lists_every_unit_once_and_says_why_it_has_no_figures(tmp_path):
    draw, count = random.Random(1), 400
    names = [f"<{k}>" + " word" * draw.randrange(9) + "." for k in range(count)]
    zones = [0] * 345 + list(range(1, 56))
    pages = maps(
        tmp_path,
        grid(20, 20, name=names, team=[f"Z{k}" for k in zones]),
        NAME_FIELD="name",
        PAPER=1,
    )
    assert "These maps have no figures. grid does not say" in " ".join(pages[0])
    rows = [re.fullmatch(r"(Z\d+) (\d+) (\d+)", line) for page in pages[:4] for line in page]
    table = {row[1]: int(row[3]) for row in rows if row}
    assert len(table) == 56
    assert all(pages[page - 1][0] == team for team, page in table.items())
    listed = []
    for page in pages[table["Z0"] - 1 :]:
        start = next(k for k, line in enumerate(page) if re.match(r"\d+ units?\b", line))
        listed += [(int(k), page[0]) for k in re.findall(r"<(\d+)>", " ".join(page[start:]))]
    assert sorted(listed) == [(k, f"Z{zone}") for k, zone in enumerate(zones)]


def test_tracts_are_listed_under_their_unit_and_get_a_close_up(tmp_path):
    spots = [(f"t{k}", 100 + 200 * (k % 5), 100 + 200 * (k // 5)) for k in range(25)]
    units = run(
        "design",
        INPUT=grid(12, load=[1300.0] + [20.0] * 11),
        NAME_FIELD="name",
        CARE_FIELD="load",
        TRACTS=points("tracts", *spots, field="code"),
        TRACT_ID_FIELD="code",
        DISTRICTS=2,
        TRAVEL=0,
        EFFORT=0.02,
        SOLVER=1,
        OUTPUT_UNITS="TEMPORARY_OUTPUT",
    )["OUTPUT_UNITS"]
    pages = maps(tmp_path, units)[1:]
    assert sum("close-up of u0" in page[0] for page in pages) == 1
    own = " ".join(line for page in pages if "close-up" not in page[0] for line in page)
    assert sum(map(int, re.findall(r"u0: (\d+) tracts of 25", own))) == 25
    assert sum(map(int, re.findall(r"(\d+) units, counting each tract", own))) == 25 + 11
    assert set(re.findall(r"\bt\d+", own)) == {code for code, *_ in spots}


def test_a_crowded_map_does_not_single_out_the_units_with_patients(tmp_path):
    def named(load):
        names = [f"P{chr(97 + k // 9)}{chr(97 + k % 9)}" for k in range(81)]
        units = plan(grid(9, 9, name=names, load=load, zone=[1] * 81), NAME_FIELD="name")
        page = maps(tmp_path, units)[1]
        return set(re.findall(r"\bP\w\w\b", " ".join(page).partition("81 units")[0]))

    assert "Pii" in named([1.0] * 80 + [20.0])
    assert named([0.0] * 80 + [20.0]) == named([20.0] + [0.0] * 80)


def test_only_scenery_that_is_switched_on_under_the_plan_is_drawn(project, tmp_path):
    def add(layer, name, shown=True):
        layer.setName(name)
        project.addMapLayer(layer, False)
        project.layerTreeRoot().addLayer(layer).setItemVisibilityChecked(shown)
        return layer

    add(grid(5, 5), "above")
    units = add(grid(2, district=[1, 2]), "plan")
    homes = add(points("", ("Mrs X", 500, 500)), "addresses")
    add(grid(3, 3), "Parcels of clients")
    add(plan(grid(3, zone=[1, 1, 2])), "another plan")
    add(grid(2), "the same units")
    add(grid(4, 4), "switched off", shown=False)
    forest = add(grid(6, 6), "forest")
    forest.renderer().symbol().setColor(QColor("blue"))
    metadata = forest.metadata()
    metadata.setRights(["© The foresters"])
    forest.setMetadata(metadata)
    for wanted, drawn in ((True, [forest]), (False, [])):
        overview, *_ = maps(tmp_path, units, BASE_MAP=wanted)
        (layout,) = project.layoutManager().layouts()
        for item in (each for each in layout.items() if isinstance(each, QgsLayoutItemMap)):
            assert [each for each in item.layers() if each.providerType() == "memory"] == drawn
        assert ("© The foresters" in " ".join(overview)) == wanted
    assert len([path for path in project.attachedFiles() if path.endswith(".gpkg")]) == 1
    mine = project.layoutManager().duplicateLayout(layout, "My copy")
    mine.itemById("district").setLayers([*mine.itemById("district").layers(), homes])
    feedback = QgsProcessingFeedback()
    assert "© The foresters" in " ".join(maps(tmp_path, units, feedback)[0])
    assert mine.itemById("overview").layers()[-1] == forest
    assert "Your layout also draws addresses." in feedback.textLog()
    assert "no streets" not in feedback.textLog()


def test_a_restyled_layout_prints_the_edited_plan_or_is_said_not_to(project, tmp_path):
    units = project.addMapLayer(plan(grid(4, load=[480.0] * 4, zone=[1, 1, 2, 2])))
    manager, feedback = project.layoutManager(), QgsProcessingFeedback()

    def maps_with_u2_in(district):
        units.startEditing()
        units.changeAttributeValue(3, units.fields().indexOf("district"), district)
        return maps(tmp_path, units, feedback)

    maps(tmp_path, units)
    (layout,) = manager.layouts()
    layout.itemById("title").setText("[% @maps_title %] - tel 555 0101")
    (outlines,) = project.mapLayersByName("District outlines")
    outlines.renderer().rootRule().children()[1].setSymbol(
        QgsFillSymbol.createSimple({"color": "red"})
    )
    overview, first, _ = maps_with_u2_in(1)
    assert overview[0] == "Care districts - tel 555 0101"
    assert "District 1 3.0 24.0 72 +50.0 % 3 2" in overview
    assert first[:2] == ["District 1", "3.0 24.0 72 +50.0 %"]
    assert has_colour(tmp_path / "maps.pdf", 2, "red")
    assert manager.layouts() == [layout]
    assert layout.itemById("people").currentText() == "3.0"

    assert maps_with_u2_in(3)[0][0] == "Care districts"
    assert layout.name().endswith("(out of date)")
    assert f"lack your changes to the layout '{layout.name()}'" in feedback.textLog()
    assert maps_with_u2_in(2)[0][0].endswith("0101")
    assert ["out of date" in each.name() for each in manager.layouts()] == [False]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"INPUT": grid(2)}, "No field of grid is named as a district"),
        ({"DISTRICT_FIELD": "zone"}, "grid has no field called zone"),
        ({"INPUT": grid(2, district=["", " "])}, "district is empty"),
        ({"INPUT": points("homes", ("1", 0, 0), field="district")}, "homes holds no polygons"),
    ],
)
def test_what_is_no_plan_is_refused(values, words):
    with pytest.raises(QgsProcessingException, match=words):
        run("atlas", **{"INPUT": grid(2, district=[1, 2]), **values})


def test_a_background_task_is_refused_before_it_can_crash_qgis():
    with ThreadPoolExecutor(1) as thread, pytest.raises(QgsProcessingException, match="background"):
        thread.submit(run, "atlas", INPUT=grid(2, district=[1, 2])).result()


def test_a_cancel_leaves_the_old_file(project, tmp_path):
    (tmp_path / "maps.pdf").write_text("old")
    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda percent: percent > 40 and feedback.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        maps(tmp_path, grid(3, district=[1, 2, 3]), feedback)
    assert contents(tmp_path) == {"maps.pdf": b"old"}
    assert project.count() == 0


@on_a_small_disk
def test_a_full_disk_leaves_the_old_file(disk):
    (disk / "maps.pdf").write_text("old")
    with room_left(disk, 24), pytest.raises(QgsProcessingException, match="No space left"):
        maps(disk, grid(8, district=list(range(1, 9))))
    assert contents(disk) == {"maps.pdf": b"old"}
