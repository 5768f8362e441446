"""Finding the table in a file."""

import csv
import datetime
import random

import openpyxl
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.inputs.tables import cells, fields
from care_districts.core.inputs.tables import read as tables
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.inputs.tables.provenance import (
    name_of,
    provenance,
)
from care_districts.core.inputs.tables.read import read_table
from support.maps import Run, grid
from support.tables import as_csv, numbers, ods, table, written, xlsx

PLACES = ["Liège", "Côte-Saint-Luc", "L’Île", "Cañas, Alto", "Müller; Süd", 'Le "Haut"', "Visé"]


@pytest.mark.parametrize("seed", range(150))
def test_any_way_of_saving_gives_the_same_table(tmp_path, seed):
    draw = random.Random(seed)
    count, decimal = draw.randint(2, 12), draw.choice(".,")
    thousands = draw.choice(["", " ", "\xa0", "'", ".,".replace(decimal, "")])
    codes = [f"{code:05}" for code in draw.sample(range(20_000), count)]
    names = [draw.choice(PLACES) for _ in codes]
    people = [draw.randrange(10**7) / 100 for _ in codes]
    marks = str.maketrans({",": thousands, ".": decimal})
    rows = [
        [c, n, f"{p:,.2f}".translate(marks)] for c, n, p in zip(codes, names, people, strict=True)
    ]
    rows.insert(draw.randrange(count), draw.choice([[], ["", "", ""], [" "]]))
    above = draw.choice([[], [["Population, 2024"]], [["Office"], ["Year", "2024"], []]])
    below = draw.choice([[], [["Total", "", "99"]], [[], ["Source: census, 2024"], ["Revised"]]])
    margin = [""] * draw.randint(0, 1)
    rows = [margin + row for row in [*above, ["code", "name", "people"], *rows, *below]]
    if seed % 10 == 0:
        path = xlsx(tmp_path / "table.xlsx", data=rows)
    else:
        text = as_csv(
            rows,
            delimiter=draw.choice(",;\t|"),
            lineterminator=draw.choice(["\n", "\r\n", "\r"]),
            quoting=draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        )
        pages = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman"]
        path = written(tmp_path, text, encoding=draw.choice(pages))
    found = read_table(path, keys=PLACES)
    assert list(found.columns) == ["code", "name", "people"]
    assert (fields.texts(found, "code"), fields.texts(found, "name")) == (codes, names)
    assert numbers(found, "people") == people


@pytest.mark.parametrize("seed", range(150))
def test_a_damaged_file_is_read_or_refused_in_words(tmp_path, seed):
    draw = random.Random(seed)
    data = bytearray('Title\n\nid;name;n\n1;"Liège";2,5\n2;Huy;3\n'.encode())
    if seed % 5 == 0:
        data = bytearray(xlsx(tmp_path / "whole.xlsx", a=[["id", "n"], [1, 2]]).read_bytes())
    for _ in range(draw.randint(1, 12)):
        data[draw.randrange(len(data))] = draw.choice([*b'";,\n\r\0 #', draw.randrange(256)])
    path = tmp_path / "damaged.csv"
    path.write_bytes(data[: draw.randint(0, 2 * len(data))])
    try:
        outcome = name_of(read_table(path))
    except InputError as error:
        outcome = str(error)
    assert "damaged.csv" in outcome


@pytest.mark.parametrize(
    ("text", "columns", "keys"),
    [
        ("sep=;\nid;a,b\n1;2,5\n", ["id", "a,b"], ["1"]),
        ("Exported:,today\nBy:,office\n\nid,n\na,1\nb,2\n", ["id", "n"], ["a", "b"]),
        ("# one, two, three\nid,n\na,1\n", ["id", "n"], ["a"]),
        ("id,n,m\n,(people),(km)\na,1,2\nb,3,4\n", ["id", "n", "m"], ["a", "b"]),
        (
            "id,Men,,Women,\n,young,old,young,old\na,1,2,3,4\nb,5,6,7,8\n",
            ["id", "Men young", "Men old", "Women young", "Women old"],
            ["a", "b"],
        ),
        (",People,\nid,2020,2021\na,1,2\nb,3,4\n", ["id", "2020", "2021"], ["a", "b"]),
        (",1,2\n1,0,5\n2,5,0\n", ["field_1", "1", "2"], ["1", "2"]),
        ("id,n,code\n,-,\na,1,7\nb,2,8\n", ["id", "n", "code"], ["a", "b"]),
        ("id,n,n\na,1,2\n", ["id", "n_2", "n_3"], ["a"]),
        ("id,n\na,1\nid,n\nb,2\n", ["id", "n"], ["a", "b"]),
        ("Teams\n\nname\nNorth\nSouth\n", ["name"], ["North", "South"]),
        ('id,n\n="007",1\n\'=1+1,2\n', ["id", "n"], ["007", "=1+1"]),
        ("nurse,units\nn1,1;2;3\nn2,4;5;6\n", ["nurse", "units"], ["n1", "n2"]),
        # Rows of data that only look like something else stay.
        ("id,n\na,n/a\nb,2\nc,3\n", ["id", "n"], ["a", "b", "c"]),
        ("id,n\na,1\nb,2\nc,\n", ["id", "n"], ["a", "b", "c"]),
        ("id,n\na,1\nb,2\n\nc,\n", ["id", "n"], ["a", "b", "c"]),
        (
            "id,n\na,1\nb,2\nSaint Jean de la Ruelle,\n",
            ["id", "n"],
            ["a", "b", "Saint Jean de la Ruelle"],
        ),
        ("id,to\na,b\n\nc,d\n", ["id", "to"], ["a", "c"]),
        ("id,n\nTotana,1\nSomme,2\n", ["id", "n"], ["Totana", "Somme"]),
        ("id,n\n", ["id", "n"], []),
    ],
)
def test_layouts(tmp_path, text, columns, keys):
    found = table(tmp_path, text)
    assert list(found.columns) == columns
    assert fields.texts(found, columns[0]) == keys


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Liège-Visé", "cp1252"),
        ("Liège-Visé", "mac_roman"),
        ("Liège-Visé", "cp850"),
        ("Łódź Śródmieście", "cp1250"),
        ("Нижний Новгород и область", "cp1251"),
    ],
)
def test_code_pages_are_detected_and_named(tmp_path, name, encoding):
    found = read_table(written(tmp_path, f"name;n\n{name};1\n", encoding=encoding))
    assert fields.texts(found, "name") == [name]
    assert encoding in provenance(found).notes[0]


def test_expected_keys_settle_a_code_page(tmp_path):
    path = written(tmp_path, "name;n\nTřebíč;1\n", encoding="cp1250")
    assert fields.texts(read_table(path, keys=["Třebíč"]), "name") == ["Třebíč"]
    assert fields.texts(read_table(path, encoding="cp1250"), "name") == ["Třebíč"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("id,n\na,1\nb,2,5\nc,3\n", "Row 3 .* more cells"),
        ("id,n\na,1,5\nb,2,5\n", "Row 2 .* more cells"),
        ('id,n\n"a,1\nb,2\n', "Row 2 .* never closed"),
        ("<html><table></table></html>", "not a CSV"),
        ("PK\x03\x04 cut short", "cannot be opened as a workbook"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        table(tmp_path, text)


def test_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "MOST_CELLS", 5)
    with pytest.raises(InputError, match="more than 5 cells"):
        table(tmp_path, "a,b\n1,2\n3,4\n")
    monkeypatch.setattr(tables, "MOST_BYTES", 5)
    with pytest.raises(InputError, match="the limit is"):
        table(tmp_path, "a,b\n1,2\n")


def test_sheets(tmp_path):
    path = xlsx(
        tmp_path / "book.xlsx",
        Notes=[["Read me"], ["Figures are rounded"]],
        Codes=[["id", "name"], ["a", "Huy"]],
        Année=[["Census"], [], ["id", "n", "day"], ["a", 1.234, datetime.date(2024, 2, 1)]],
    )
    assert list(read_table(path).columns) == ["id", "name"]
    assert "No sheet was chosen" in provenance(read_table(path)).notes[0]
    by_columns = read_table(path, columns=["n"])
    for found in (by_columns, read_table(path, "annee"), open_frame(f"{path}|layername=3")):
        assert (list(found.index), numbers(found, "n")) == ([4], [1.234])
        assert fields.dates(found, "day", ["a"]) == [datetime.date(2024, 2, 1)]
    with pytest.raises(InputError, match="Notes, Codes and Année"):
        read_table(path, "2030")


def test_the_outline_of_a_workbook(tmp_path):
    path = xlsx(tmp_path / "book.xlsx", a=[["x"]], b=[["name", "n"], ["Huy", "1.234"]])
    outline = Run("preview_table", TABLE=path).result.values
    assert outline == {
        "SHEETS": ["a", "b"],
        "SHEET": "b",
        "COLUMNS": ["name", "n"],
        "NUMERIC": ["n"],
    }


def test_a_merged_label_holds_for_its_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in [["unit", "sex", "n"], ["Huy", "F", 1], [None, "M", 2], [7, "F", 3], [None, "M", 4]]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("A4:A5")
    book.save(tmp_path / "merged.xlsx")
    assert fields.texts(read_table(tmp_path / "merged.xlsx"), "unit") == ["Huy", "Huy", "7", "7"]


def test_ods(tmp_path):
    found = read_table(ods(tmp_path / "t.ods", ["id", "n"], ["007", 1.5], ["008", 2000.0]))
    assert (fields.texts(found, "id"), numbers(found, "n")) == (["007", "008"], [1.5, 2000])


def test_a_layer_opens_with_its_feature_ids(tmp_path):
    path = tmp_path / "map.gpkg"
    grid(2).to_file(path, layer="first")
    grid(3).to_file(path, layer="second")
    frame = open_frame(f"{path}|layername=second|subset=name <> 'u0'")
    assert (list(frame.index), name_of(frame)) == ([2, 3], "second")
    assert len(open_frame(str(path))) == 2
    for wrong in (f"{path}|layername=third", f"{tmp_path}/none.gpkg", f"{tmp_path}/none.csv"):
        with pytest.raises(InputError, match=r"third|none"):
            open_frame(wrong)


@pytest.mark.parametrize(
    ("header", "names"),
    [(",field_1,x", ["field_1_2", "field_1", "x"]), ("a,a,a_1", ["a_1_2", "a_2", "a_1"])],
)
def test_a_numbered_column_does_not_take_the_name_of_another(tmp_path, header, names):
    read = table(tmp_path, f"{header}\n1,2,3\n4,5,6\n")
    assert list(read.columns) == names
    assert [numbers(read, name) for name in names] == [[1, 4], [2, 5], [3, 6]]
