"""Speeds and one-way streets that are guessed from a layer's fields."""

import random

import pytest
import shapely

from care_districts.core.common.errors import InputError
from support.maps import Run, grid, layer, real_layer
from support.roads import SHERBROOKE

GUESS = {"GUESS_SPEEDS": True, "GUESS_ONE_WAY": True}


def times(units, streets, **values):
    run = Run("traveltimes", INPUT=units, ROADS=streets, **values)
    return run.column("OUTPUT", "minutes"), run.result.values["NOTES"]


def ring(**columns):
    """Six roads of 1 km, through the centres of a grid of 3 by 2."""
    stops = [(500, 500), (1500, 500), (2500, 500), (2500, 1500), (1500, 1500), (500, 1500)]
    lines = [shapely.LineString([stops[k], stops[(k + 1) % 6]]) for k in range(6)]
    return layer(lines, **columns)


def on_ring(streets, **values):
    return times(grid(3, 2), streets, **values)


def told(speeds, ways="BBBBBB"):
    marks = {"VALUE_FORWARD": "F", "VALUE_BACKWARD": "T"}
    streets = ring(x=speeds, y=list(ways))
    return pytest.approx(on_ring(streets, SPEED_FIELD="x", DIRECTION_FIELD="y", **marks)[0])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("field", "words"),
    [
        ("oneway", ("F", "T", "B")),
        ("ONEWAY", ("yes", "-1", None)),
        ("Dir_Travel", ("FT", "TF", "B")),
        ("sens", ("Sens direct", "Sens inverse", "Double sens")),
    ],
)
def test_each_publishers_words_give_the_times_of_settings_made_by_hand(field, words, seed):
    draw = random.Random(seed)
    way = "FT"[seed % 2]  # all the same way round, so that the ring stays connected
    ways = draw.sample([way, "B", *draw.choices([way, "B"], k=4)], 6)
    speeds = draw.choices([30, 50, 70, 90], k=6)
    streets = ring(maxspeed=speeds, **{field: [words["FTB".index(each)] for each in ways]})
    minutes, notes = on_ring(streets, **GUESS)
    assert minutes == told(speeds, ways)
    assert f"One-way streets are read from {field}" in notes
    assert "Speeds are read from maxspeed, in km/h, for 100 %" in notes
    assert on_ring(streets) == (told([50] * 6), "")  # nothing is guessed unless asked


def test_roads_with_no_speed_get_that_of_their_class_which_can_be_corrected():
    classes = ["primary", "primary", "residential", "track_grade2", "unknown", "motorway"]
    streets = ring(fclass=classes, maxspeed=[70, 0, 0, 0, 0, 0])
    minutes, notes = on_ring(streets, **GUESS)
    assert minutes == told([70, 60, 30, 10, 50, 100])
    assert "primary 60, residential 30, track_grade2 10 and motorway 100" in notes
    assert "No speed was found for 1 road" in notes
    minutes, _ = on_ring(streets, **GUESS, CLASS_SPEEDS="Primary,40,unknown,20")
    assert minutes == told([70, 40, 30, 10, 20, 100])


def test_a_class_takes_the_median_of_its_own_roads_and_tags_are_read():
    tags = [f'"lit"=>"yes","maxspeed"=>"{each}"' for each in (20, 20, 40, "30 mph", 40)]
    streets = ring(highway=["primary"] * 6, other_tags=[*tags, '"maxspeed:hgv"=>"90"'])
    assert on_ring(streets, **GUESS)[0] == told([20, 20, 40, 48.28032, 40, 40])


@pytest.mark.parametrize(
    "columns",
    [
        {"speed": [1, 2, 5, 6, 7, 8]},  # categories
        {"speed": [25, 35, 45, 25, 30, 55]},  # miles an hour
        {"vitesse": ["lente", "rapide"] * 3},
        {"width": [30, 50] * 3},
        {"oneway": ["T", "F"] * 3},  # true and false
        {"oneway": [1, 2, 3] * 2},
        {"direction": [0, 1] * 3},
        {"direction": ["N", "S", "E", "W", "N", "N"]},
        {"type": ["autoroute", "rue"] * 3},
    ],
)
def test_weak_evidence_is_not_taken(columns):
    minutes, notes = on_ring(ring(**columns), **GUESS)
    assert minutes == told([50] * 6)
    assert "No one-way streets were found" in notes
    assert "No speed was found for 6 roads" in notes


def test_a_field_that_is_named_for_miles_is_converted():
    assert on_ring(ring(SPEED_MPH=[25] * 6), **GUESS)[0] == told([40.2336] * 6)


@pytest.mark.parametrize("rows", ["rue,0", "rue,fast", ",30", "rue,30,Rue,40"])
def test_a_bad_speed_by_class_is_refused_by_its_row(rows):
    with pytest.raises(InputError, match=r"Row \d of the speeds by class"):
        on_ring(ring(type=["rue"] * 6), CLASS_FIELD="type", CLASS_SPEEDS=rows)


def test_sherbrooke_is_guessed_as_its_publisher_describes_it():
    units = real_layer("sherbrooke.gpkg", "dissemination_areas").iloc[::12]
    streets = real_layer("sherbrooke.gpkg", "streets")
    assert times(units, streets, **GUESS)[0] == times(units, streets, **SHERBROOKE)[0]
