"""Travel times along a layer of roads."""

import itertools
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.frontends import library
from care_districts.core.jobs import traveltimes
from support import real_data
from support.maps import Run, design, grid, layer, real_layer
from support.roads import SHERBROOKE

ONE_WAY = {"DIRECTION_FIELD": "way", "VALUE_FORWARD": "F", "VALUE_BACKWARD": "B"}
STREET = [(0, 400), (3000, 400)]


def roads(*lines, **columns):
    return layer([line and shapely.LineString(line) for line in lines], **columns)


def travel(units, streets, **values):
    usual = {"ID_FIELD": "name", "DEFAULT_SPEED": 60}
    return Run("traveltimes", INPUT=units, ROADS=streets, **usual | values)


def trips(run, name="minutes"):
    pairs = zip(run.column("OUTPUT", "from_id"), run.column("OUTPUT", "to_id"), strict=True)
    return dict(zip(pairs, run.column("OUTPUT", name), strict=True))


@pytest.mark.parametrize("seed", range(12))
def test_routes_equal_those_of_networkx(seed):
    """Bent, doubled and one-way streets between the centres of a grid, inside a two-way ring."""
    draw, graph, lines = random.Random(seed), nx.MultiDiGraph(), []
    for a, b in [*nx.grid_2d_graph(4, 3).edges] * 2:
        ends = np.array([a, b]) * 1000 + 500
        line = shapely.LineString([ends[0], ends.mean(axis=0) + draw.uniform(10, 200), ends[1]])
        speed, way = draw.uniform(20, 90), draw.choice("FB-") if a[1] == b[1] == 1 else "-"
        lines.append((line, speed, way))
        for arc in {"F": [(a, b)], "B": [(b, a)], "-": [(a, b), (b, a)]}[way]:
            graph.add_edge(*arc, km=line.length / 1000, minutes=line.length * 0.06 / speed)
    shapes, speeds, ways = zip(*draw.sample(lines, len(lines)), strict=True)
    streets = layer(shapes, speed=speeds, way=ways)
    run = travel(grid(4, 3), streets, SPEED_FIELD="speed", **ONE_WAY)
    minutes, km = trips(run), trips(run, "km")
    for a, b in itertools.permutations(graph, 2):
        path = nx.shortest_path(graph, a, b, weight="minutes")
        arcs = [
            min(graph[u][v].values(), key=lambda arc: arc["minutes"])
            for u, v in itertools.pairwise(path)
        ]
        pair = tuple(f"u{x + 4 * y}" for x, y in (a, b))
        assert minutes[pair] == pytest.approx(sum(arc["minutes"] for arc in arcs), abs=1e-3)
        assert km[pair] == pytest.approx(sum(arc["km"] for arc in arcs), abs=1e-3)


def test_units_are_attached_between_vertices_in_any_crs():
    run = travel(grid(3), roads(STREET, None).to_crs(4326))
    assert (trips(run)["u0", "u1"], trips(run)["u2", "u0"], len(trips(run))) == (1, 2, 6)
    run = travel(grid(3), roads(STREET), ACCESS_SPEED=6)
    assert (trips(run)["u0", "u1"], trips(run, "km")["u0", "u1"]) == pytest.approx(
        (3, 1.2), abs=0.01
    )


def test_a_one_way_ring():
    ring = [(0, 400), (2000, 400), (2000, 900), (0, 900), (0, 400)]
    assert trips(travel(grid(2), roads(ring, way=["f"]), **ONE_WAY)) == {
        ("u0", "u1"): 1,
        ("u1", "u0"): 4,
    }
    assert trips(travel(grid(2), roads(ring), DEFAULT_DIRECTION=1))["u0", "u1"] == 4


def test_stray_pieces_and_dead_ends_are_passed_over():
    stray, way_out = [(400, 500), (600, 500)], [(3000, 400), (2500, 500)]
    run = travel(grid(3), roads(STREET, stray, way_out, way=["", "", "F"]), **ONE_WAY)
    assert (trips(run)["u2", "u0"], run["UNREACHABLE"]) == (2, 0)


def test_an_island_keeps_its_own_roads_and_is_reported():
    units = grid(12).iloc[[0, 1, 2, 7, 8, 11]]
    run = travel(units, roads(STREET, [(7000, 500), (9000, 500)]))
    assert (trips(run)["u7", "u8"], trips(run)["u0", "u7"], run["UNREACHABLE"]) == (1, None, 22)
    assert "within 1 km of u11" in run.log
    assert "Cut off from the others: u7, u8 and u11" in run.log


def test_gaps_can_be_closed():
    streets = roads([(0, 500), (2000, 500)], [(2000.5, 500), (3900, 500)])
    assert travel(grid(4), streets, MAX_ACCESS=0.1)["UNREACHABLE"] == 6
    assert trips(travel(grid(4), streets, ROAD_SNAP=1))["u0", "u3"] == pytest.approx(3, abs=1e-3)


@pytest.mark.parametrize(
    ("speed", "minutes"), [("30 km/h", 2), ("30 mph", 1.2427), (0, 1), (None, 1)]
)
def test_speeds(speed, minutes):
    run = travel(grid(2), roads(STREET, speed=[speed]), SPEED_FIELD="speed")
    assert trips(run)["u0", "u1"] == minutes
    assert ("gives no speed" in run.log) == (not speed)


def test_refusals():
    with pytest.raises(InputError, match="has no lines"):
        travel(grid(2), grid(2))
    with pytest.raises(InputError, match="No connected road"):
        travel(grid(2), roads([(0, 9000), (1000, 9000)]))
    with pytest.raises(InputError, match="VALUE_FORWARD"):
        travel(grid(2), roads(STREET, way=["F"]), DIRECTION_FIELD="way")
    with pytest.raises(InputError, match="the limit"):
        travel(grid(traveltimes.MOST_UNITS + 1), roads(STREET))


def test_sherbrooke_is_designed_from_its_road_times():
    units = real_layer("sherbrooke.gpkg", "dissemination_areas")
    run = travel(units, real_layer("sherbrooke.gpkg", "streets"), ID_FIELD="dauid", **SHERBROOKE)
    assert run["UNREACHABLE"] == 0
    times = pd.DataFrame({c.name: c.values for c in run.result.layers["OUTPUT"].columns})
    plan = design(units, ID_FIELD="dauid", CARE_FIELD="pop_65p", TRAVEL=2, TRAVEL_TIMES=times)
    assert plan["MAX_DEVIATION"] <= 5
    assert plan.column("OUTPUT", "pieces") == [1] * 4


DETOUR = [(500, 500), (500, 3500), (1500, 3500), (1500, 500)]  # 7 km between the two centres
DIRECT = [(500, 500), (1500, 500)]


@pytest.mark.parametrize("field", ["highway", "fclass"])
@pytest.mark.parametrize("short_way", [None, "footway", "construction"])
def test_of_openstreetmap_only_roads_count(field, short_way):
    run = travel(grid(2), roads(DETOUR, DIRECT, **{field: ["residential", short_way]}))
    assert trips(run)["u0", "u1"] == pytest.approx(7)
    assert f"1 line of ROADS, out of 2, was left out, as its {field} is" in run.warnings


@pytest.mark.parametrize(
    "columns",
    [
        {"highway": ["E40", None]},
        {"highway": ["residential", "['residential', 'tertiary']"]},
        {"fclass": ["primary", "Collector"]},
        {"highway": ["primary", None], "other_tags": [None, '"route"=>"ferry"']},
    ],
)
def test_a_ferry_and_a_class_that_is_unknown_are_roads(columns):
    run = travel(grid(2), roads(DETOUR, DIRECT, **columns))
    assert (trips(run)["u0", "u1"], run.warnings) == (pytest.approx(1), "")


@pytest.mark.parametrize("columns", [{"fclass": "tram"}, {"highway": None, "railway": "rail"}])
def test_a_layer_of_railways_is_refused(columns):
    with pytest.raises(InputError, match="2 of the 2 lines"):
        travel(grid(2), roads(DETOUR, DIRECT, **columns))


def test_an_openstreetmap_file_gives_its_roads():
    boxes = [shapely.box(x, 60.166, x + 0.006, 60.172) for x in (24.938, 24.944)]
    path = real_data("messy/Helsinki.osm.pbf")
    outcome = library.run("traveltimes", INPUT=layer(boxes, 4326), ROADS=path)
    assert outcome.layers["OUTPUT"]["km"].between(0.3, 2).all()
    assert "so lines was read" in outcome.warnings[0]
    assert "highway is empty, footway" in outcome.warnings[1]


def test_values_that_fit_no_direction_are_named():
    streets = roads(DETOUR, DIRECT, STREET, way=["yes", "1", "no"])
    run = travel(grid(2), streets, DIRECTION_FIELD="way", VALUE_FORWARD="yes")
    assert "fit no direction, so their roads, 1 in all, get the default one" in run.warnings
    assert "(DEFAULT_DIRECTION): '1'." in run.warnings


@pytest.mark.parametrize("flags", [[None, True], [np.nan, 1.0]])
@pytest.mark.parametrize("mark", ["true", "1"])
def test_a_flag_with_an_empty_cell_marks_one_way_streets(flags, mark):
    streets = roads(DETOUR, DIRECT, way=flags)
    found = trips(travel(grid(2), streets, DIRECTION_FIELD="way", VALUE_FORWARD=mark))
    assert (found["u0", "u1"], found["u1", "u0"]) == pytest.approx((1, 7))


@pytest.mark.parametrize(
    ("other", "snap", "km"),
    [
        ([(1000.000001, 500), (1500, 500)], 0, 1),
        ([(1500, 500), (1000, 0), (1000, 1000)], 0, 1 + 0.5**0.5),
        ([(1500, 500), (1003, 0), (1003, 1000)], 5, 0.5 + 0.5 + np.hypot(0.497, 0.5)),
        ([(1500, 500), (1000.5, 0), (1000.5, 1000)], 0, 7),
    ],
)
def test_an_end_joins_the_road_that_it_lies_on(other, snap, km):
    run = travel(grid(2), roads(DETOUR, [(500, 500), (1000, 500)], other), ROAD_SNAP=snap)
    assert trips(run, "km")["u0", "u1"] == pytest.approx(km, abs=1e-3)
    assert ("within 1 m of another road, but do not meet it: 1." in run.warnings) == (km == 7)


def test_two_ends_that_meet_a_road_at_one_place_meet_each_other():
    halves = [(500, 500), (998, 500)], [(1002, 500), (1500, 500)]
    run = travel(grid(2), roads(DETOUR, *halves, [(1000, 0), (1000, 1000)]), ROAD_SNAP=3)
    assert trips(run, "km")["u0", "u1"] == pytest.approx(0.996, abs=1e-3)


def test_the_parts_of_a_line_in_a_collection_stay_apart():
    stubs = shapely.MultiLineString([[(500, 500), (600, 500)], [(1400, 500), (1500, 500)]])
    streets = layer([shapely.LineString(DETOUR), shapely.GeometryCollection([stubs]), None])
    run = travel(grid(2), streets)
    assert trips(run, "km")["u0", "u1"] == pytest.approx(7)
    assert "have no line, and were left out: 2." in run.warnings


@pytest.mark.parametrize("codes", [list("abcdefgh"), [3, 6, 0, 5, 2, 7, 1, 4]])
def test_a_table_made_with_no_id_serves_a_plan_that_has_one(codes):
    units, street = grid(8, code=codes), roads([(0, 400), (8000, 400)])

    def planned(units, made_with):
        run = travel(grid(8, code=codes), street, ID_FIELD=made_with)
        table = pd.DataFrame({c.name: c.values for c in run.result.layers["OUTPUT"].columns})
        values = {"ID_FIELD": "code", "TRAVEL": 6, "DISTRICTS": 2, "CARE_FIELD": "load"}
        return design(units, TRAVEL_TIMES=table, **values)

    by_code, by_feature = planned(units, "code"), planned(units, None)
    assert by_feature["TRAVEL_MIN"] == pytest.approx(by_code["TRAVEL_MIN"])
    assert "feature ids" in by_feature.guesses
    assert "feature ids" not in by_code.guesses
    copy = units.iloc[[3, 6, 0, 5, 2, 7, 1, 4]].reset_index(drop=True).assign(code=list("stuvwxyz"))
    with pytest.raises(InputError, match="has no travel times for"):
        planned(copy, None)
