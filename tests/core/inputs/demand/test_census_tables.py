"""Census tables in the layouts of statistics offices and of spreadsheets."""

import csv
import gzip
import random
import zipfile

import pytest

from care_districts.core.common.errors import InputError
from support import real_data
from support.maps import Run, design, grid
from support.tables import as_csv, written, xlsx

AREAS = ["North", "South"]


def demand(table, ids=AREAS, column="n", **values):
    usual = {"ID_FIELD": "name", "PROFILES": [column, 1, 1, ""]}
    return Run("demand", INPUT=grid(len(ids), name=ids), TABLE=table, **usual | values)


@pytest.fixture
def typed(tmp_path):
    """A table in which " / " ends a row."""

    def run(text, *arguments, **values):
        return demand(written(tmp_path, text.replace(" / ", "\n")), *arguments, **values)

    return run


def people(run):
    return run.column("OUTPUT", "visits")


@pytest.mark.parametrize(
    "text",
    [
        "Area,Sex,n / North,M,10 / ,F,30 / South,M,20 / ,F,50",
        "Area,n / North,10 / ,30 / South,20 / ,50",
        "Area,Sex,n / North,M,10 / ,F,30 / South,F,70",
        "Area,Sex,n / North,M,10 / ,F,30 / North Total,,40 / South,M,20 / ,F,50 / Grand Total,,110",
        "Area,Sex,n / North,M,10 / ,F,30 / ,Total,40 / South,M,20 / ,F,50 / ,Total,70 / ,,110",
        "Region,Area,Sex,n / R,North,M,10 / ,,F,30 / ,South,M,20 / ,,F,50",
    ],
)
def test_a_group_that_is_named_once_holds_for_its_rows(typed, text):
    run = typed(text, SUM_ROWS=True)
    assert people(run) == [40, 70]
    assert "an empty cell of Area is read as the one above it" in run.guesses


def test_a_kind_that_is_named_once_holds_for_its_rows(typed):
    text = "Sex,Area,n / M,North,10 / ,South,20 / F,North,30 / ,South,50"
    assert people(typed(text, column="F", CATEGORY_COLUMNS="Sex", COUNT_COLUMN="n")) == [30, 50]


@pytest.mark.parametrize(
    "text",
    [
        "Area,Name,n / North,a,40 / South,b,70 / East,c,1 / ,Province,111",
        "Area,Sex,n / North,M,10 / North,F,30 / South,F,70 / ,M,9",
        "Area,n / North,40 / South,70 / ,110",
    ],
)
def test_a_row_with_no_key_is_not_added_to_the_one_above(typed, text):
    run = typed(text, SUM_ROWS=True)
    assert people(run) == [40, 70]
    assert f"so they were left out: {text.count('/') + 1}." in run.warnings


@pytest.mark.parametrize(
    "text",
    [
        "Area,Name,n / North,A,40 / ,of which women,15 / South,B,70",
        "Area,Name,n / North,A,40 / ,women,15 / South,B,70 / ,women,30",
        "Area,Village,n / North,,40 / ,a,10 / ,b,30 / South,,70 / ,c,70",
    ],
)
@pytest.mark.parametrize("add", [False, True])
def test_a_breakdown_under_a_unit_is_not_added_to_it(typed, text, add):
    assert people(typed(text, SUM_ROWS=add)) == [40, 70]


def test_the_australian_table_builder():
    path = real_data("messy/abs_tablebuilder_sa2_rlhp_sex_age.csv")
    totals = {}
    for row in csv.reader(path.read_text(encoding="utf-8").splitlines()[11:]):
        if len(row) == 6:
            area = row[0] or list(totals)[-1]
            totals[area] = totals.get(area, 0) + int(row[4])
    assert len(totals) > 2
    assert people(demand(path, list(totals), "field_5", SUM_ROWS=True)) == list(totals.values())


@pytest.mark.parametrize(
    ("ids", "keys"),
    [
        (["W01000001", "W01000002"], ["E01000001", "E01000002"]),
        (["Ward 1", "Ward 2"], ["Precinct 1", "Precinct 2"]),
        (["North 1", "North 2"], ["Northeast 1", "Northeast 2"]),
        (["FR101", "FR102"], ["DE101", "DE102"]),
    ],
)
def test_codes_of_another_country_are_refused_with_keys_of_both(typed, ids, keys):
    with pytest.raises(InputError, match=f"'{ids[0]}'.*'{keys[0]}'") as refusal:
        typed(f"code,n / {keys[0]},5 / {keys[1]},6", ids, EMPTY_AS_ZERO=True)
    assert "as zero" not in str(refusal.value)


@pytest.mark.parametrize(
    ("ids", "keys"),
    [
        (["28001", "28002"], ["28001 Acebeda, La", "28002 Ajalvir"]),
        (["Acebeda, La", "Ajalvir"], ["28001 Acebeda, La", "28002 Ajalvir"]),
        (["E06000001", "E06000002"], ["E06000001 : Hartlepool", "E06000002 : Middlesbrough"]),
        (["61031", "63072"], ["Huy (61031)", "Spa (63072)"]),
        (["3901", "3902"], ["860Z200US03901", "860Z200US03902"]),
        (["1400000US23001", "1400000US23002"], ["23001", "23002"]),
        (["Tract 101", "Tract 102"], ["Census Tract 101", "Census Tract 102"]),
        (["C1", "C2"], ["Comuna 1", "Comuna 2"]),
        (["Comuna 1", "Comuna 2"], ["COMUNA No. 1", "COMUNA No. 2"]),
    ],
)
def test_a_key_within_a_key(tmp_path, ids, keys):
    run = demand(written(tmp_path, as_csv([["key", "n"], [keys[1], 6], [keys[0], 5]])), ids)
    assert people(run) == [5, 6]
    assert f"'{keys[1]}' is read as '{ids[1]}'" in run.guesses


def test_counts_that_equal_a_few_codes_are_not_the_key(typed):
    ids = ["11", "12", "13", "14", "15"]
    with pytest.raises(InputError, match=r"matches 2 of 5.*'11'.*column place has 'a'"):
        typed("place,men,n / a,11,1 / b,12,2 / c,12,3 / d,9,4", ids, EMPTY_AS_ZERO=True)
    few = typed("place,n / 12,7", ids, EMPTY_AS_ZERO=True, TABLE_KEY="place")
    assert people(few) == [0, 7, 0, 0, 0]


def test_the_american_community_survey():
    path = real_data("messy/ACSST5Y2020.S0101-Data.csv")
    for column in ("S0101_C01_001E", "Estimate!!Total!!Total population"):
        assert people(demand(path, ["03901", "03902", "03903"], column)) == [7930, 1928, 6767]


def test_the_spanish_register_and_the_advice_on_its_years():
    path, ids = real_data("messy/ine_2881.csv"), ["28001", "28002"]
    with pytest.raises(InputError, match=r"differ in Periodo.*CATEGORY_COLUMNS") as refusal:
        demand(path, ids, "Total", DECIMAL_MARK=2)
    assert "Add up" not in str(refusal.value)
    long = {"CATEGORY_COLUMNS": "Periodo", "COUNT_COLUMN": "Total", "DECIMAL_MARK": 2}
    assert people(demand(path, ids, "2024", **long)) == [68, 4863]
    added = demand(path, ids, "Total", DECIMAL_MARK=2, SUM_ROWS=True)
    assert "over Periodo: '2024', '2023'" in added.warnings


@pytest.mark.parametrize("label", ["Total Nacional", "Total"])
def test_rows_that_all_start_with_a_total(typed, label):
    assert people(typed(f"Country;Area;n / {label};North;4 / {label};South;7")) == [4, 7]


@pytest.mark.parametrize("total", ["Total", "Both sexes", "T", "Insgesamt", "Total population"])
def test_a_total_beside_its_parts_counts_once(typed, total):
    text = f"Area,Sex,n / North,{total},40 / North,Men,10 / North,Women,30 / South,{total},70"
    run = typed(text, SUM_ROWS=True)
    assert people(run) == [40, 70]
    assert f"whose Sex is '{total}' were left out" in run.guesses


def test_totals_that_are_in_doubt(typed):
    unnamed = typed("Area,Sex,n / North,0,40 / North,1,10 / North,2,30 / South,0,7", SUM_ROWS=True)
    assert "equals the sum of the others" in unnamed.warnings
    short = typed("Area,Sex,n / North,Total,40 / North,Men,10 / South,Men,7", SUM_ROWS=True)
    assert "do not add up" in short.warnings
    for label in ("Total hip replacement", "All Saints", "All ages"):
        run = typed(f"Area,Of,n / North,{label},5 / North,Other,5 / South,Other,7", SUM_ROWS=True)
        assert people(run) == [10, 7]
        assert f"'{label}' were added to the others" in run.warnings


@pytest.mark.parametrize(
    ("header", "first", "second", "warning"),
    [
        ("Period", "2019JJ00", "2020JJ00", "different dates"),
        ("Fecha", "1 de enero de 2021", "1 de enero de 2022", "different dates"),
        ("Sex", "F", "F", "no label tells them apart: 2, 3, 4 and 5"),
        ("Age", "65+", "of which 80+", "part of others"),
    ],
)
def test_a_sum_that_may_count_people_twice(typed, header, first, second, warning):
    rows = [f"{area},{label},5" for area in AREAS for label in (first, second)]
    assert warning in typed(" / ".join([f"Area,{header},n", *rows]), SUM_ROWS=True).warnings


def test_subtotals_that_have_the_name_of_a_unit(typed):
    text, ids = "Area,n / Huy,9 / Amay,4 / Huy,5 / Spa,1", ["Amay", "Huy", "Spa"]
    with pytest.raises(InputError, match="subtotal of a region") as refusal:
        typed(text, ids)
    assert "Add up" not in str(refusal.value)
    assert "apart: 2 and 4." in typed(text, ids, SUM_ROWS=True).warnings


def test_the_rates_and_their_scaling_are_stated(typed):
    run = typed("Area,n / North,40 / South,60", PROFILES="n,0.5,20,", TOTAL_VISITS=3000)
    assert "Each person counted in n is taken to need 0.5 visits of 20 minutes" in run.guesses
    assert "The 50 visits that this gives are scaled to 3,000" in run.guesses


def test_a_plain_sum_says_what_it_is_over(typed):
    run = typed("Area,Sex,pop,n / North,M,1950,1 / North,F,2010,2 / South,M,1999,4", SUM_ROWS=True)
    assert "added up over Sex: 'M' and 'F'" in run.guesses
    assert not run.warnings


def test_two_places_of_one_name_are_not_added_up(typed):
    with pytest.raises(InputError, match=r"no row for 1 of the 2 units: North"):
        typed(
            "Area,n / North (01),10 / North (02),99 / South (03),5", SUM_ROWS=True, TABLE_KEY="Area"
        )


def test_percentages_that_are_taken_for_people(typed):
    assert "PERCENT_OF" in typed("Area,n / North,17% / South,20%").warnings


@pytest.mark.parametrize("seed", range(30))
def test_any_layout_of_a_census_gives_the_same_people(tmp_path, seed):
    rng = random.Random(seed)
    ids = [str(code) for code in rng.sample(range(10_000, 99_999), rng.randint(2, 6))]
    form = rng.choice(["{}", "{} Villa", "Villa ({})", "0500000US{}", "BE{}"])
    sexes, ages = ["M", "F"], ["young", "old"]
    counts = {(i, s, a): rng.randint(5, 900) for i in ids for s in sexes for a in ages}
    totals = [rng.choice([[], ["Total"]]) for _ in range(2)]
    rows = [
        [
            form.format(i),
            s,
            a,
            sum(counts[i, x, y] for x in sexes for y in ages if fits(s, x, a, y)),
        ]
        for i in ids
        for s in [*totals[0], *sexes]
        for a in [*ages, *totals[1]]
    ]
    if rng.random() < 0.5:
        for row, above in reversed(list(zip(rows[1:], rows, strict=False))):
            same = 2 if row[:2] == above[:2] else int(row[0] == above[0])
            row[:same] = [""] * same
    rows = [*rng.choice([[], [["Census"], []]]), ["area", "sex", "age", "n"], *rows]
    path = xlsx(tmp_path / "t.xlsx", a=rows) if seed % 3 == 0 else written(tmp_path, as_csv(rows))
    everyone = [sum(n for key, n in counts.items() if key[0] == i) for i in ids]
    assert people(demand(path, ids, SUM_ROWS=True)) == everyone
    old_women = demand(path, ids, "F old", CATEGORY_COLUMNS="sex;age", COUNT_COLUMN="n")
    assert people(old_women) == [counts[i, "F", "old"] for i in ids]


def fits(sex, own_sex, age, own_age):
    return sex in ("Total", own_sex) and age in ("Total", own_age)


@pytest.mark.parametrize("again", ["1000", ""])
def test_a_population_that_a_long_table_repeats_counts_once(typed, again):
    text = f"Area,Age,Share,Pop / North,a,20,1000 / North,b,50,{again} / South,a,10,500"
    long = {"CATEGORY_COLUMNS": "Age", "COUNT_COLUMN": "Share", "PERCENT_OF": "Pop"}
    assert people(typed(text, column="a", **long)) == [200, 50]


def test_each_finer_row_is_a_share_of_its_own_population(typed):
    text = "Area,n,Pop / North,20,1000 / North,50,100 / South,10,500"
    assert people(typed(text, PERCENT_OF="Pop", SUM_ROWS=True)) == [250, 50]


def test_percentages_have_one_reading_for_all_columns(typed):
    both = {"PROFILES": "old,1,1,,oldest,1,1,", "PERCENT_OF": "pop"}
    run = typed("Area,pop,old,oldest / North,1000,17,0.4 / South,1000,20,0.6", **both)
    assert people(run) == pytest.approx([174, 206])
    assert "old and oldest are read as per cent" in run.guesses
    run = typed("Area,pop,old,oldest / North,1000,0.17,0.04 / South,1000,0.2,6 %", **both)
    assert people(run) == pytest.approx([210, 260])
    assert "read as fractions" in run.guesses


@pytest.mark.parametrize(
    "mark", ["-", "x", "<5", "..", ": c", "(X)", "n/a", "-99997", "-666666666"]
)
def test_withheld_figures_are_named_and_may_count_as_zero(typed, mark):
    text = f"Area;n / North;{mark} / South;240934 p"
    with pytest.raises(InputError, match=r"withheld in 1 of the cells: North \(row 2\)"):
        typed(text)
    run = typed(text, EMPTY_AS_ZERO=True)
    assert people(run) == [0, 240934]
    assert "withheld in 1 of" in run.warnings
    assert "'240934 p' is read as 240934" in run.guesses


@pytest.mark.parametrize("wrong", ["-5", "ten", "5 km"])
def test_a_wrong_figure_is_not_taken_for_a_withheld_one(typed, wrong):
    with pytest.raises(InputError, match="must hold numbers of zero or more"):
        typed(f"Area;n / North;{wrong} / South;1", EMPTY_AS_ZERO=True)


def test_withheld_and_empty_fields_of_a_map_are_named():
    run = design(grid(4, load=[5, -99997, None, 5]), DISTRICTS=2, EMPTY_AS_ZERO=True)
    assert run.column("OUTPUT", "care_min") == [5, 5]
    assert "withheld in 1 of the cells: u1" in run.warnings
    assert "empty for u2" in run.warnings


def test_the_dutch_postcodes():
    path, ids = real_data("messy/cbs_pc4_2020_v1.xlsx"), ["1011", "1012", "1041"]
    run = demand(path, ids, "INW_65PL", EMPTY_AS_ZERO=True)
    assert people(run) == [1780, 755, 0]
    assert "(the first is '-99997')" in run.warnings


def test_eurostat():
    packed = real_data("messy/eurostat_demo_r_pjanaggr3_page_linear.csv.gz")
    long = {"CATEGORY_COLUMNS": "TIME_PERIOD", "COUNT_COLUMN": "OBS_VALUE"}
    assert people(demand(packed, ["DE111"], "2001", **long)) == [583874]
    wide = real_data("messy/eurostat_demo_r_pjanaggr3.tsv")
    long = {"CATEGORY_COLUMNS": "sex;age", "COUNT_COLUMN": "2016"}
    assert people(demand(wide, ["AL011", "AL012"], "F TOTAL", **long)) == [61749, 136589]


def test_the_german_regional_statistics():
    path = real_data("messy/regionalstatistik_12411-01-01-4.csv")
    assert people(demand(path, ["01001", "01003"], "weiblich")) == [44905, 112827]


def test_packed_tables(tmp_path):
    text = "Area,n\nNorth,4\nSouth,7\n"
    (tmp_path / "t.csv.gz").write_bytes(gzip.compress(text.encode()))
    assert people(demand(tmp_path / "t.csv.gz")) == [4, 7]
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.writestr("Metadata.csv", "column,label\n" + "n,a long description\n" * 9)
        archive.writestr("Notes.txt", 'Say "thanks\n')
        archive.writestr("__MACOSX/out/._Data.csv", "\0\5")
        archive.writestr("out/Data.csv", text)
    run = demand(tmp_path / "t.zip")
    assert people(run) == [4, 7]
    assert "t.zip (out/Data.csv) was read" in run.guesses
    for name in ("t.csv.gz", "t.zip"):
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:30])
        with pytest.raises(InputError, match=name):
            demand(tmp_path / name)


def test_a_very_long_cell(typed):
    assert people(typed(f'Area,WKT,n / North,"{"1 2," * 40_000}",4 / South,,7')) == [4, 7]


def test_a_withheld_figure_of_a_later_year_is_named():
    values = {"CARE_FIELDS": "load;later", "DISTRICTS": 2, "EFFORT": 0.02, "NAME_FIELD": "name"}
    run = Run("years", INPUT=grid(4, later=[1, "x", 1, 1]), EMPTY_AS_ZERO=True, **values)
    assert "later is withheld in 1 of the cells: u1" in run.warnings
