"""Tables with coordinates, as people save them."""

import numpy as np
import pandas as pd
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.inputs.tables.coordinates import CoordinateSettings, as_points
from care_districts.core.inputs.tables.provenance import provenance
from care_districts.core.inputs.tables.read import read_table
from support.maps import Run, layer
from support.tables import ods, table, xlsx

LIEGE = layer([shapely.box(225_000, 140_000, 245_000, 155_000)], crs=31370)


def placed(frame, near=None, **settings):
    return as_points(frame, CoordinateSettings(**settings), near)


def xy(points):
    return shapely.bounds(points.geometry.to_numpy())[:, :2]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Latitude;Longitude", "50.63;5.57"),
        ("LONG;LAT", "5,570;50,630"),
        ("Long term;gps_lat;gps_lng", "1;50.63;5.57"),
        ("Latitud;Longitud", "50.63°;5.57°"),
        ("Breitengrad;Längengrad", "50° 37' 48'' Nord;5° 34' 12'' Ost"),
        ("Breedtegraad;Lengtegraad", "50°37,8' NB;5°34,2' OL"),
        ("Coordonnée X;Coordonnée Y", "5.57;50.63"),
        ("Lat;Lon", "E 5 34 12;N 50 37 48"),
        ("Home lat;Office lon;Office lat;Home lon", "50.63;4;51;5.57"),
        ("Coordinates", "50.63, 5.57"),
        ("Window;Where", "08:20 09:40;(50,63 5,57)"),
        ("Lon/Lat", "5.57,50.63"),
        ("GPS", "50°37′48″N 5°34′12″E"),
        ("WKT", "POINT (5.57 50.63)"),
    ],
)
def test_each_spelling_gives_the_same_point(tmp_path, header, row):
    points = placed(table(tmp_path, f"Id;{header}\na;{row}\nb;{row}\n", records=True))
    assert points.crs == 4326
    assert xy(points) == pytest.approx(np.array([[5.57, 50.63]] * 2))
    assert "near latitude 51, longitude 6" in provenance(points).notes[-1]


def test_workbooks_hold_numbers(tmp_path):
    rows = [["Id", "Lat", "Lon"], ["a", -33.875, 151.125]]
    for path in (
        xlsx(tmp_path / "a.xlsx", a=[["List"], [], *rows]),
        ods(tmp_path / "a.ods", *rows),
    ):
        assert xy(placed(read_table(path, records=True))).tolist() == [[151.125, -33.875]]


def test_a_heading_may_hold_the_side_of_the_globe():
    points = placed(pd.DataFrame({"Latitude (N)": [45.5], "Longitude (W)": [73.5]}))
    assert xy(points).tolist() == [[-73.5, 45.5]]


def test_o_is_east_or_west_as_the_map_shows():
    frame = pd.DataFrame({"Lat": ["50.63 N"], "Lon": ["5.57 O"]})
    assert xy(placed(frame, LIEGE))[0, 0] == 5.57
    assert xy(placed(frame, layer([shapely.box(-6, 50, -5, 51)], crs=4326)))[0, 0] == -5.57
    with pytest.raises(InputError, match="Write W or E"):
        placed(frame)


@pytest.mark.parametrize(
    ("first", "second", "near"), [(5.57, 50.63, LIEGE), (151.2, -33.9, None), (235e3, 148e3, LIEGE)]
)
def test_swapped_columns_are_noticed(first, second, near):
    points = placed(pd.DataFrame({"Y": [first], "X": [second]}), near)
    assert xy(points).tolist() == [[first, second]]
    assert "the other way round" in provenance(points).warnings[0]


def test_metres_need_the_units_or_a_crs():
    frame = pd.DataFrame({"Easting": ["235.120"], "Northing": ["148 300,5"]})
    for points in (placed(frame, LIEGE), placed(frame, xy_crs="EPSG:31370")):
        assert (points.crs, xy(points).tolist()) == (LIEGE.crs, [[235_120, 148_300.5]])
    for near in (None, LIEGE.to_crs(4326), LIEGE.to_crs(32631)):
        with pytest.raises(InputError, match=r"Easting and Northing .* not degrees.*XY_CRS"):
            placed(frame, near)
    with pytest.raises(InputError, match="'Lambert 1' is no known"):
        placed(frame, xy_crs="Lambert 1")


def test_every_row_without_a_point_is_named(tmp_path):
    text = "Id,Lat,Lon\na,50.6,5.5\nb,,\nc,0,0\nd,n/a,5.5\ne,999,999\nf,5.6,50.7\ng,50.5,5.4\n"
    points = placed(table(tmp_path, text + "h,50.6,5.6\ni,50.7,5.6\n", records=True))
    assert "".join(points.Id[points.geometry.isna()]) == "bcde"
    assert xy(points)[5].tolist() == [5.6, 50.7]
    swapped, unusable = provenance(points).warnings
    assert "each other's place for row 7," in swapped
    assert unusable.endswith("unreadable for row 3, row 4, row 5 and row 6.")


def test_the_user_may_name_the_columns():
    patients = pd.DataFrame({"u": [5.57], "v": [50.63], "Lat": [1], "Lon": [1]})
    assert "placed by v and u" in Run("demand", PATIENTS=patients, XY_COLUMNS="U;V").guesses
    with pytest.raises(InputError, match="No table has the columns u and w"):
        Run("demand", PATIENTS=patients, XY_COLUMNS="u;w")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Client;Adresse\nC1;3 rue Haute\n", "addresses, but no coordinates.* sends none"),
        ('Smith,"50.6312, 5.5712"\nJones,"50.6423, 5.5823"\n', "first row must name the columns"),
    ],
)
def test_a_table_without_coordinates_is_refused_and_not_quoted(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        Run("demand", PATIENTS=table(tmp_path, text, records=True))
    assert not any(cell in str(refusal.value) for cell in ("Haute", "Smith", "50.63"))
