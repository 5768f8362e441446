"""Small cases from end to end: inputs at their limits, and outputs that must do no harm."""

import json
import os
import subprocess
import sys

import pandas as pd
import pytest

from care_districts.core.common.errors import InputError, OutputError
from care_districts.core.common.sources import Source
from care_districts.core.common.writing import AtomicWriter, check_destinations
from care_districts.core.inputs.problem.percentages import percentages
from support import ROOT
from support.maps import design, grid


def test_a_tolerance_out_of_reach_gives_the_best_balance():
    run = design(grid(6, load=[1, 1, 1, 1, 4, 4]), DISTRICTS=2)
    assert sorted(run.column("OUTPUT", "total_min")) == [4, 8]
    assert run["STATUS"] == "tolerance_missed"


def test_the_one_balanced_cut_is_found():
    run = design(grid(8, load=[1, 1, 1, 1, 1, 1, 2, 4]), DISTRICTS=2)
    assert run.column("OUTPUT", "total_min") == [6, 6]


def test_exactly_as_many_districts_come_back_as_were_asked():
    units = grid(4, load=[10, 1, 1, 1])
    assert [len(set(design(units, DISTRICTS=count).plan)) for count in (1, 3, 4)] == [1, 3, 4]
    with pytest.raises(InputError, match="5 districts cannot be made of 4 units"):
        design(units, DISTRICTS=5)


def test_degrees_that_claim_to_be_metres_are_refused():
    units = grid(4).to_crs(4326).set_crs(31370, allow_override=True)
    with pytest.raises(InputError, match=r"5\.06, 50\.01, which look like degrees.*Assign proj"):
        design(units)


@pytest.mark.parametrize("text", ["2.5, 10", "2.5,10", "2,5;10", "2,5 %; 10 %", "2.5,10;"])
def test_lists_of_percentages(text):
    assert percentages(text, "LIST") == [0.025, 0.1]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"GROUP_FIELD": "mark"}, "mark is 0 are kept in one district"),
        ({"LOCK_FIELD": "mark"}, "mark is 0 are kept in one district"),
        ({"TEAMS": pd.DataFrame({"name": ["a", "b"], "staff": [1, 3]})}, "equal shares"),
        ({"TEAMS": pd.DataFrame({"base": [0, 3]})}, "TEAMS are read as feature ids"),
        ({"INCOMPATIBLE": pd.DataFrame({"a": [0], "b": [3]})}, "read as feature ids"),
    ],
)
def test_a_reading_that_may_not_be_meant_is_logged(values, words):
    assert words in design(grid(4, mark=[1, 1, 0, 0]), DISTRICTS=2, **values).log


def test_the_plan_depends_on_neither_hashes_nor_rows_nor_load():
    code = """
import json, sys
from support.maps import design, grid
units = grid(6, 6).sample(frac=1, random_state=int(sys.argv[1]))
print(json.dumps(dict(zip(units.name, design(units, ID_FIELD="name").plan))))
"""
    processes = [  # at the same time, so that each is the other's load
        subprocess.Popen(
            [sys.executable, "-c", code, seed],
            env={**os.environ, "PYTHONHASHSEED": seed},
            cwd=ROOT / "tests",
            stdout=subprocess.PIPE,
        )
        for seed in "12"
    ]
    first, second = (json.loads(process.communicate()[0]) for process in processes)
    assert len(first) == 36
    assert first == second


def test_a_move_that_fails_brings_all_old_files_back(tmp_path):
    (tmp_path / "a.html").write_text("old")
    (tmp_path / "b.html").mkdir()

    def write_both():
        with AtomicWriter() as writer:
            writer.write_text(tmp_path / "a.html", "new")
            writer.write_text(tmp_path / "b.html", "new")

    with pytest.raises(OutputError, match=r"b\.html cannot be written"):
        write_both()
    assert (tmp_path / "a.html").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.html", "b.html"]


def test_an_output_does_not_replace_the_style_of_an_input(tmp_path):
    (tmp_path / "map.qml").write_text("mine")
    with pytest.raises(OutputError, match=r"map\.qml"):
        check_destinations(
            {"OUTPUT": Source(tmp_path / "map.geojson")}, [("INPUT", Source(tmp_path / "map.shp"))]
        )
