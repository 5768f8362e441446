"""The algorithm that turns people into visits and minutes of care."""

from dataclasses import replace
from enum import IntEnum

from ..common.sources import TABLE_SUFFIXES
from .model import NAMED_DISTRICTS
from .parameters import (
    Algorithm,
    Choice,
    Field,
    File,
    Flag,
    Layer,
    LayerOutput,
    Matrix,
    Number,
    Returned,
    Text,
)
from .rates import PUBLISHED
from .territory import IDENTITY, INPUT

SMALLEST_CELL_M = 200  # so that a cell is never one house


class RateChoice(IntEnum):
    """The options of RATES: none, and then those of `rates.PUBLISHED` in their order."""

    NONE = 0
    LIEGE = 1
    CALI = 2


class DecimalMark(IntEnum):
    """The options of DECIMAL_MARK."""

    DETECTED = 0
    POINT = 1
    COMMA = 2


_TABLE = (
    File(
        "TABLE",
        "Census table (CSV, XLSX or ODS)",
        "A table that counts the people of each unit, as it was downloaded. Left empty, the "
        "columns are fields of the units.",
        optional=True,
        file_filter=f"Tables ({' '.join(f'*{suffix}' for suffix in TABLE_SUFFIXES)} *.zip *.gz)",
    ),
    Text(
        "SHEET",
        "Sheet",
        "Its name or number. Left empty, the first that has the columns is read.",
        optional=True,
    ),
    Text(
        "TABLE_KEY",
        "Column with the unit's id or name",
        "Left empty, the column that matches the most units is taken. Case, spaces, accents, "
        "dashes and leading zeros may differ from the map's.",
        optional=True,
    ),
)

_PROFILES = (
    Matrix(
        "PROFILES",
        "Profiles",
        "One row for each kind of people and care: the column that counts them, the visits that "
        "one of them needs over the period, the minutes of a visit, and optionally a group, such "
        "as the staff who make it. Each group gets a care field.",
        optional=True,
        headers=("Column", "Visits a person", "Minutes a visit", "Group"),
    ),
    Choice(
        "RATES",
        "Or published rates",
        "Starting values in place of profiles: Dogan (2023) for men, then women, aged 0-19, 20-64 "
        "and 65+; or Gutiérrez and Vidal (2015) for all inhabitants. The log lists them.",
        default=0,
        options=("None", *(rates.title for rates in PUBLISHED)),
    ),
    Text(
        "RATE_COLUMNS",
        "Columns for the published rates",
        "Six columns for Liège's rates, or one for Cali's, separated by semicolons.",
        optional=True,
    ),
    Layer(
        "PROFILE_TABLE",
        "Or a table of profiles",
        "Long: the columns column, visits, minutes and group. Wide: one row an activity, with "
        "visits and staff, and its minutes under each kind of patient.",
        optional=True,
        advanced=True,
        all_fields=True,
        columns=("visits",),
    ),
    Number(
        "TOTAL_VISITS",
        "Scale to this many visits",
        "The visits that the agency makes over the period. The profiles then only share them out.",
        optional=True,
        minimum=0.001,
    ),
    Number(
        "VISIT_MINUTES",
        "Minutes of a visit",
        "For profiles and patients that give none.",
        default=20.0,
        minimum=0.001,
        advanced=True,
    ),
)

_LAYOUT = (
    Text(
        "CATEGORY_COLUMNS",
        "Long table: columns with the kind of people",
        "For a table with a row for each unit and kind, such as 'sex;age'. A profile then names "
        "a kind, such as 'F 65+', in place of a column.",
        optional=True,
        advanced=True,
    ),
    Text(
        "COUNT_COLUMN",
        "Long table: column with their number",
        "Left empty, each row is one person.",
        optional=True,
        advanced=True,
    ),
    Flag(
        "SUM_ROWS",
        "Add up rows of the same unit",
        "For a table that is finer than the units. Off, a repeated row is an error.",
        default=False,
        advanced=True,
    ),
    Text(
        "PERCENT_OF",
        "The columns are percentages of",
        "The column with the population, where the profiles' columns hold shares of it.",
        optional=True,
        advanced=True,
    ),
    Choice(
        "DECIMAL_MARK",
        "Decimal mark",
        "Needed only where nothing in the table shows whether 1.234 is about one or a thousand.",
        default=0,
        advanced=True,
        options=("As the table shows", "Point: 1,234.5", "Comma: 1.234,5"),
    ),
    Text(
        "ENCODING",
        "Encoding",
        "The code page of a CSV file, such as cp1250. Left empty, it is detected.",
        optional=True,
        advanced=True,
    ),
    Flag(
        "EMPTY_AS_ZERO",
        "Treat empty values as zero",
        "Off, an empty or withheld cell, or a unit with no row, is an error. On, the log names "
        "them.",
        default=False,
        advanced=True,
    ),
)


def _patient_field(name: str, label: str, help_text: str) -> Field:
    return Field(name, label, help_text, optional=True, advanced=True, layer="PATIENTS")


_PATIENTS = (
    Layer(
        "PATIENTS",
        "Or patients",
        "Points, or a spreadsheet with their coordinates. Each is counted once, in the unit where "
        "it lies: one visit, unless a column says more. No address is looked up.",
        optional=True,
        geometry=("point", "table"),
        all_fields=True,
        columns=("patient", "visits", "minutes", "category", "latitude", "longitude"),
        confidential=True,
        located=True,
    ),
    _patient_field(
        "PATIENT_FIELD",
        "Patient id",
        "What the log calls a patient. Left empty: a column such as Client ID, or the row.",
    ),
    _patient_field(
        "PATIENT_VISITS_FIELD",
        "A patient's visits",
        "Left empty: a column such as Visits per week, or 1.",
    ),
    _patient_field(
        "PATIENT_MINUTES_FIELD",
        "Minutes of a patient's visit",
        "Left empty: a column such as Minutes per visit, or the minutes of a visit.",
    ),
    _patient_field(
        "PATIENT_CATEGORY_FIELD",
        "Kind of patient",
        "With profiles, the kind that they name in place of a column. Without, each kind is a "
        "group.",
    ),
    Number(
        "PATIENT_SNAP",
        "Count patients this near to a unit (m)",
        "A patient outside every unit is counted in the nearest one within this distance. The log "
        "names all who lie outside.",
        default=0.0,
        maximum=1e6,
        advanced=True,
    ),
)

_HEXAGONS = (
    replace(
        next(each for each in NAMED_DISTRICTS if each.name == "TEAMS"),
        label="Offices",
        help="Points, or a spreadsheet with their coordinates. Hexagons then cover them too.",
    ),
    Number(
        "CELL_SIZE",
        "Width of a hexagon (m)",
        "Where no units are given. Left empty, it suits the patients, and is smaller in a crowded "
        "town. In the countryside, a small hexagon may show who lives in it.",
        optional=True,
        advanced=True,
        minimum=SMALLEST_CELL_M,
        maximum=100_000,
    ),
)

_FORECAST = (
    Text(
        "YEARS",
        "Projection: years",
        "Such as 2025-2030, or 2025, 2030. Each gets a care field. Growth counts from the first, "
        "unless a base year is given.",
        optional=True,
        advanced=True,
    ),
    Number(
        "BASE_YEAR",
        "Projection: base year",
        "The year that today's demand belongs to.",
        optional=True,
        advanced=True,
        minimum=1900,
        maximum=2199,
        whole=True,
    ),
    Number(
        "GROWTH",
        "Projection: growth (% a year)",
        "The same for all units. It may be negative.",
        optional=True,
        advanced=True,
        minimum=-99,
        maximum=1000,
    ),
    Text(
        "GROWTH_COLUMN",
        "Projection: column with each unit's growth (% a year)",
        "A column of the census table, or else a field of the units.",
        optional=True,
        advanced=True,
    ),
    Text(
        "POPULATION_COLUMNS",
        "Projection: columns with each year's population",
        "Such as 'pop_2025;pop_2030', with the year in each name. Each unit's demand follows its "
        "population.",
        optional=True,
        advanced=True,
    ),
    Layer(
        "HISTORY",
        "Projection: past visits and population",
        "A table with the columns year, population and visits. Visits are regressed on "
        "population, which gives the total for each year that has a population but no visits.",
        optional=True,
        advanced=True,
        all_fields=True,
        columns=("year", "population", "visits"),
    ),
)

DEMAND = Algorithm(
    "demand",
    "Estimate demand",
    "Gives each unit its visits and minutes of care, ready for 'Design districts'.\n"
    "From a census: say which columns count people, and what care each kind needs. The columns "
    "may be in a table of their own or among the units' fields. From patients: choose their "
    "points or their spreadsheet. Without units, hexagons are made for them. Demand can also "
    "be projected over several years.",
    (
        replace(
            INPUT,
            help="The polygons or points to give demand to. Left empty, hexagons are made that "
            "cover the patients.",
            optional=True,
            all_fields=True,
        ),
        *IDENTITY,
        *_TABLE,
        *_PROFILES,
        *_PATIENTS,
        *_HEXAGONS,
        *_LAYOUT,
        *_FORECAST,
        LayerOutput(
            "OUTPUT",
            "Units with demand",
            "Every unit, with all its fields, visits, care_min and a care field for each group "
            "and year.",
        ),
    ),
    (
        Returned("VISITS", "Visits of all units"),
        Returned("CARE_MIN", "Care of all units (minutes)"),
        Returned("OUTSIDE", "Patients who were not counted, being outside every unit"),
        Returned("CORRELATION", "Correlation of past visits with population"),
        Returned("CARE_FIELD", "The name of the new care field", numeric=False),
        Returned("VISITS_FIELD", "The name of the new visits field", numeric=False),
        Returned("CARE_FIELDS", "The names of the years' care fields", numeric=False),
        Returned("STAFF_FIELDS", "The names of the groups' care fields", numeric=False),
        Returned(
            "NOTES", "What was assumed or left out, a line each", numeric=False, is_prose=True
        ),
        Returned("DEMAND_SOURCE", "Where the demand comes from", numeric=False, is_prose=True),
        Returned("DAYS", "The working days that the patients' visits cover, if a heading says"),
        Returned("ID_FIELD", "The name of the units' id field", numeric=False),
        Returned("NAME_FIELD", "The name of the field with the units' names", numeric=False),
    ),
)

PREVIEW_TABLE = Algorithm(
    "preview_table",
    "Outline of a table",
    "The sheets and columns of a table file, as the engine reads it, for a dialog to offer.",
    (replace(_TABLE[0], optional=False), _TABLE[1]),
    (
        Returned("SHEETS", "All sheets of a workbook", numeric=False),
        Returned("SHEET", "The sheet that was read", numeric=False),
        Returned("COLUMNS", "Its columns", numeric=False),
        Returned("NUMERIC", "Those that mostly hold numbers", numeric=False),
    ),
    public=False,
)
