"""Plans that are made and judged with a table of travel times."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.problem import travel
from care_districts.core.inputs.problem.settings import ProblemSettings
from care_districts.core.inputs.problem.travel import read_travel_table, travel_on
from care_districts.core.inputs.roads.table import read_trips
from care_districts.core.inputs.territory.read import read_territory
from care_districts.core.inputs.territory.settings import TerritorySettings
from care_districts.core.interface.districts import EVALUATE
from support.maps import Run, design, evaluate, grid, layer, square
from support.tables import table

LONG = "from_id,to_id,minutes,km\n01,02,2,3\n02,01,4,5\n02,03,6,7\n01,03,10,9\n01,01,99,99\n"


def judged(folder, text, plan=(1, 1, 1), **values):
    """With one visit in each unit, pairwise travel is the sum of the pairs' times."""
    units = grid(3, code=["01", "02", "03"], plan=plan).iloc[[2, 0, 1]]
    usual = {"ID_FIELD": "code", "VISITS_FIELD": "load", "TRAVEL": 3}
    return evaluate(units, TRAVEL_TIMES=table(folder, text), **usual | values)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (LONG, {}),
        (LONG + "77,01,5,5\n", {}),
        (";1;2;3\n1;0;2;10\n2;4;0;6\n3;10;6;0\n", {}),
        ("3,2,1,id\n10,3,0,1\n6,0,3,2\n0,6,10,3\n", {}),
        ("Minutes by car\nid,3,2,1\n1,10,3\n2,6\n3\n", {}),
        ("FROM_ID,TO_ID,DURATION_H,DIST_KM\n1,2,0.05,4\n2,3,0.1,7\n3,1,0.166666667,9\n", {}),
        ("origin_id,destination_id,total_cost\n1,2,180\n2,3,360\n1,3,600\n", {"TRAVEL_UNIT": 1}),
        ("a,b,c\n1,2,3\n2,3,6\n1,3,10\n", {}),
    ],
)
def test_long_and_square_tables(tmp_path, text, values):
    assert judged(tmp_path, text, **values)["TRAVEL_MIN"] == pytest.approx(19)
    assert judged(tmp_path, text, (1, 1, 2), **values)["TRAVEL_MIN"] == pytest.approx(3)


def test_distances_come_from_km_or_else_the_straight_line(tmp_path):
    assert judged(tmp_path, LONG, (1, 1, 2)).column("OUTPUT", "diam_km") == [4, 0]
    run = judged(tmp_path, "from,to,minutes\n1,2,3\n2,3,6\n1,3,10\n")
    assert run.column("OUTPUT", "diam_km") == pytest.approx([2.6])


@pytest.mark.parametrize("last", ["", "1,3,\n", "1,3,NA\n", "1,3,inf\n"])
def test_a_pair_with_no_route_is_estimated_and_named(tmp_path, last):
    run = judged(tmp_path, f"from,to,minutes\n1,2,3\n2,3,3\n{last}")
    assert run["TRAVEL_MIN"] == pytest.approx(12)
    assert "no route for 1 of the 3 pairs of units: u2 and u0" in run.log


def test_seconds_taken_for_minutes_are_noticed(tmp_path):
    assert "TRAVEL_UNIT" in judged(tmp_path, "from,to,time\n1,2,180\n2,3,360\n1,3,600\n").log


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,minutes\n1,2,3\n", "no travel times for u2"),
        ("from,to,minutes\nx,y,3\n", "no travel times for"),
        ("1,2,3\n2,3,6\n1,3,10\n", "needs the columns"),
        ("from,to,km\n1,2,3\n", "needs the columns"),
        ("from,to,minutes\n1,2,\n2,3,\n", "no time between any"),
        (LONG + "02,03,8,7\n", "from 02 to 03 twice"),
        (LONG + "03,02,-1,7\n", "'-1' in row 7"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        judged(tmp_path, text)


def test_districts_follow_the_roads(tmp_path):
    """On a square of four units, the table alone says whether rows or columns are compact."""
    for across, up, partner in ((1, 9, 1), (9, 1, 2)):
        text = f",u0,u1,u2,u3\nu0,0,{across},{up},10\nu1,,0,10,{up}\nu2,,,0,{across}\n"
        times = table(tmp_path, text)
        plan = design(grid(2, 2), ID_FIELD="name", DISTRICTS=2, TRAVEL_TIMES=times).plan
        assert plan[0] == plan[partner]


def test_tracts_take_the_times_of_their_commune(tmp_path):
    """Commune a is split into two squares, whose centres lie 0.5 km either side of its own."""
    communes = grid(3, name=["a", "b", "c"])
    split = replace(
        read_territory(
            TerritorySettings.of(EVALUATE.checked({"INPUT": grid(4), "DISTRICT_FIELD": "name"})),
            Reporter(),
        ),
        layer=communes,
        row_names=["a", "b", "c"],
        rows=np.array([0, 0, 1, 2]),
    )
    times = table(tmp_path, "from,to,minutes\na,b,6\na,c,5\nb,c,2\n")  # the median is 2 a km
    given = {"INPUT": communes, "ID_FIELD": "name", "DISTRICT_FIELD": "name", "TRAVEL_TIMES": times}
    settings = ProblemSettings.of(EVALUATE.checked(given))
    read = read_travel_table(replace(split, id_field="name"), settings.driving, Reporter())
    minutes = travel_on(split, settings.driving, read).minutes
    expected = [[0, 2, 7, 6], [2, 0, 4, 4], [7, 4, 0, 2], [6, 4, 2, 0]]
    assert minutes == pytest.approx(np.array(expected), abs=1e-4)


@pytest.mark.parametrize("never", [214748364.7, 3.4e38, 99999, 59940])
def test_a_trip_that_is_impossible_for_its_distance_has_no_route(tmp_path, never):
    text = f"from_id,to_id,seconds\n01,02,120\n02,03,120\n01,03,{never}\n"
    run = judged(tmp_path, text)
    assert run["TRAVEL_MIN"] == pytest.approx(2 + 2 + 4)
    assert "impossible for their distance count as having no route: 1" in run.warnings
    assert judged(tmp_path, text.replace("03,120", f"03,{never}"))["TRAVEL_MIN"] == pytest.approx(8)
    assert judged(tmp_path, text + "03,01,300\n")["TRAVEL_MIN"] == pytest.approx(2 + 2 + 5)


def test_a_slow_ferry_is_a_route(tmp_path):
    run = judged(tmp_path, "from_id,to_id,minutes\n01,02,2\n02,03,2\n01,03,240\n")
    assert (run["TRAVEL_MIN"], run.warnings) == (244, "")


@pytest.mark.parametrize("unit", [0, 1, 2])
def test_costs_in_metres_are_not_advised_to_be_seconds(tmp_path, unit):
    text = "origin_id,destination_id,total_cost\n01,02,1300\n02,03,1250\n01,03,2700\n"
    words = judged(tmp_path, text, TRAVEL_UNIT=unit).warnings
    assert "may be distances in metres" in words
    assert "TRAVEL_UNIT" not in words


@pytest.mark.parametrize("unit", [0, 1])
def test_times_as_on_a_clock(tmp_path, unit):
    text = "from_id,to_id,duration\n01,02,0:18:37\n02,03,00:01:23\n01,03,0 days 01:00:00\n"
    assert judged(tmp_path, text, TRAVEL_UNIT=unit)["TRAVEL_MIN"] == pytest.approx(80)
    with pytest.raises(InputError, match="'18:37' in row 2"):
        judged(tmp_path, text.replace("0:18:37", "18:37"))


def test_the_unit_and_the_rows_of_other_places_are_stated(tmp_path):
    run = judged(tmp_path, "from,to,time\n01,02,2\n02,03,2\n01,03,4\n01,77,9\n")
    assert "are read as minutes" in run.guesses
    assert "about other places were left out: 1." in run.guesses


def test_the_table_is_judged_by_the_units_own_points_even_where_one_is_split(tmp_path):
    """The town halls of u0 and u1 are 20 m apart, so no time between them is impossible."""
    units = layer([square(x, side=10_000) for x in range(3)], load=[600.0, 100.0, 100.0])
    halls = layer(shapely.points([(9990, 5000), (10_010, 5000), (25_000, 5000)]))
    tracts = layer(shapely.points([(2000, 2000), (2000, 8000)]))
    times = table(tmp_path, "from,to,minutes\nu0,u1,0\nu0,u2,20\nu1,u2,20\n")
    given = {"ID_FIELD": "name", "TRAVEL_TIMES": times, "TRACTS": tracts, "DISTRICTS": 2}
    assert "no route" in design(units, **given).warnings
    run = design(units, UNIT_POINTS=halls, **given)
    assert "Split into 2 tracts" in run.log
    assert "no route" not in run.warnings


def test_a_study_reads_the_table_once(tmp_path, monkeypatch):
    readings = []

    def counted(*arguments):
        readings.append(arguments)
        return read_trips(*arguments)

    monkeypatch.setattr(travel, "read_trips", counted)
    units = grid(3, code=["01", "02", "03"])
    given = {"ID_FIELD": "code", "CARE_FIELD": "load", "TRAVEL_TIMES": table(tmp_path, LONG)}
    run = Run("counts", INPUT=units, MAX_DISTRICTS=3, EFFORT=0.01, **given)
    assert (run.column("OUTPUT_PLANS", "districts"), len(readings)) == ([1, 2, 3], 1)
