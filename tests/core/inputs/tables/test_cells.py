"""Numbers, dates and keys that are written as text."""

from datetime import date

import pandas as pd
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.inputs.tables import fields
from care_districts.core.inputs.tables.frames import frame_from_json
from care_districts.core.inputs.tables.keys import AMBIGUOUS, UNKNOWN, Keys
from support.maps import evaluate, grid
from support.tables import numbers, table, written


def column(*cells):
    return pd.DataFrame({"x": pd.Series(cells, dtype=object)})


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1 234,5", "1\u202f234", "1'234.5", "1,23,456"], [1234.5, 1234, 1234.5, 123456]),
        (["1.234", "2.000.000"], [1234, 2e6]),
        (["1.234", "0.125"], [1.234, 0.125]),
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1,5", "2.5", 3, ".5"], [1.5, 2.5, 3, 0.5]),
        (["1.5E+3", "80 %", "１２", " 7 "], [1500, 0.8, 12, 7]),
    ],
)
def test_numbers(cells, expected):
    assert numbers(column(*cells), "x") == expected


@pytest.mark.parametrize("cell", ["n/a", "12²", "1 2", "1.2.3", "−4", "(4)", "inf", "1e999", "<5"])
def test_what_is_no_amount_is_named(cell):
    with pytest.raises(InputError, match="does not for 1 "):
        numbers(column("1", cell), "x")


@pytest.mark.parametrize("cells", [["1.234", "12"], ["1,234"], ["1.234", "1,5", "2.5"]])
def test_an_ambiguous_number_is_refused_with_a_way_out(cells):
    with pytest.raises(InputError, match=r"ambiguous.*1234 or as 1.2340"):
        numbers(column(*cells), "x")


def test_other_columns_show_the_decimal_mark(tmp_path):
    assert numbers(table(tmp_path, "id;n;share\na;1.234;0,5\n"), "n") == [1234]
    with pytest.raises(InputError, match="ambiguous"):
        numbers(table(tmp_path, "section;n\n1.1;1.234\n"), "n")


@pytest.mark.parametrize(
    "text",
    [
        *("2024-02-13", "2024-02-13T09:30:00+01:00", "2024/2/13", "20240213", "45335"),
        *("13/02/2024", "2/13/24 9:30 AM", "13.02.2024", "13 Feb 2024", "February 13, 2024"),
        *("13 févr. 2024", "13 de febrero de 2024", "mar. 13 février 2024", "13-Feb-24"),
    ],
)
def test_dates(text):
    assert fields.dates(column(text, None), "x", ["a", "b"]) == [date(2024, 2, 13), None]


def test_the_order_of_day_and_month_comes_from_the_column():
    assert fields.dates(column("01/02/2024", "13/02/2024"), "x", ["a", "b"])[0] == date(2024, 2, 1)
    assert fields.dates(column("01/02/2024", "02/13/2024"), "x", ["a", "b"])[0] == date(2024, 1, 2)
    with pytest.raises(InputError, match="for a, which is ambiguous"):
        fields.dates(column("01/02/2024"), "x", ["a"])
    with pytest.raises(InputError, match="31/02/2024"):
        fields.dates(column("31/02/2024"), "x", ["a"])


def test_keys():
    ids = ["01001", "2A004", "L'Île-Bizard", "4620001.10", "1-23", "007", "07", "Œuf", "61003"]
    spelled = {
        **{"1001": 0, "1001.0": 0, "2a004": 1, "L’ILE – BIZARD": 2, "4620001.1": 3, "1 - 23": 4},
        **{"007": 5, "07": 6, "7": AMBIGUOUS, "oeuf": 7, "61 003": 8},
        **dict.fromkeys(["12-3", "123", "4620001.01", "10010", ""], UNKNOWN),
    }
    assert {text: Keys(ids).find(text) for text in spelled} == spelled


def test_loads_stored_as_text():
    assert evaluate(grid(2, load=["1 234,5", "2"], plan=[1, 2])).column("OUTPUT", "care_min") == [
        1234.5,
        2,
    ]
    with pytest.raises(InputError, match=r"load is '1,234' for u0, which is ambiguous"):
        evaluate(grid(2, load=["1,234", "2"], plan=[1, 2]))


@pytest.mark.parametrize("load", [None, "", -1.0, float("inf")])
def test_a_bad_load_names_its_field_and_unit(load):
    with pytest.raises(InputError, match=r"load .* for u1"):
        evaluate(grid(3, load=[1.0, load, 1.0], plan=[1, 1, 2]))


def test_empty_loads_can_count_as_zero():
    run = evaluate(grid(3, load=[1.0, None, 1.0], plan=[1, 1, 2]), EMPTY_AS_ZERO=True)
    assert run.column("OUTPUT", "care_min") == [1, 1]


def test_all_zero_loads_and_repeated_ids_are_named():
    with pytest.raises(InputError, match=r"load is zero for all units \(u0 and u1\)"):
        evaluate(grid(2, load=[0, 0], plan=[1, 2]))
    with pytest.raises(InputError, match=r"code repeats 7: the first is on u0 and u2"):
        evaluate(grid(3, code=["7", "8", "7"], plan=[1, 1, 2]), ID_FIELD="code")


@pytest.mark.parametrize("text", ["To ID;From ID\n1001;2a004\n", "1001,2a004\n"])
def test_tables_name_units_as_loosely(tmp_path, text):
    units = grid(3, code=["01001", "2A004", "9"], plan=[1, 1, 2])
    assert evaluate(units, ID_FIELD="code", INCOMPATIBLE=table(tmp_path, text))["BREACHES"] == 1


def test_teams_need_a_header(tmp_path):
    with pytest.raises(InputError, match="no column called name"):
        evaluate(grid(2, plan=[1, 1]), TEAMS=table(tmp_path, "Nord,2\nSud,1\n"))


def test_a_field_is_found_as_qgis_spells_it(tmp_path):
    path = written(tmp_path, "Census\nCode  INS,n\n1,2\n")
    packed = {"file": str(path), "sheet": None, "fields": [" code INS"], "expected": []}
    assert fields.texts(frame_from_json(packed), " code INS") == ["1"]
