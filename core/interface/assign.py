"""The algorithm that assigns patients to nurses, and the job that makes up a caseload to try it."""

from dataclasses import replace
from enum import IntEnum

from .districts import DISTRICT_FIELD
from .model import SOLVING, TRAVEL
from .parameters import (
    Algorithm,
    Choice,
    Field,
    FileOutput,
    Flag,
    Layer,
    LayerOutput,
    Matrix,
    Number,
    Returned,
    Text,
)
from .territory import IDENTITY, INPUT, NEIGHBOURS


class TravelLoad(IntEnum):
    """The options of TRAVEL_LOAD."""

    STEPS = 0
    MINUTES = 1


class VisitsPer(IntEnum):
    """The options of VISITS_PER."""

    HEADING = 0
    DAY = 1
    WEEK = 2
    MONTH = 3
    YEAR = 4


class Priority(IntEnum):
    """The options of PRIORITY."""

    AS_SET = 0
    ALIKE = 1
    CLOSE_TO_HOME = 2
    VISITS_THEN_TRAVEL = 3
    VISITS_THEN_CASES = 4


class BorderPolicy(IntEnum):
    """The options of BORDERS."""

    OPEN = 0
    CLOSED = 1
    POOLED = 2


# The weights of visits, cases and travel that each priority stands for.
WEIGHTINGS = {
    Priority.ALIKE: (1, 1, 1),
    Priority.CLOSE_TO_HOME: (1, 1, 100),
    Priority.VISITS_THEN_TRAVEL: (10_000, 1, 100),
    Priority.VISITS_THEN_CASES: (10_000, 100, 1),
}

_SHARED = {parameter.name: parameter for parameter in (*SOLVING, *TRAVEL)}

_PEOPLE = (
    Layer(
        "NURSES",
        "Nurses",
        "A row for each nurse. By minutes, her id is enough, and hours, max_hours, skills and her "
        "base count if they are there. By steps, it needs the columns nurse, type, and units (the "
        "ids of her own units) or district.",
        all_fields=True,
        columns=("nurse", "type"),
    ),
    Layer(
        "PATIENTS",
        "Patients",
        "Points, or a table with coordinates or a column unit. The other columns are patient (an "
        "id, not a name), visits and category, and optionally minutes (of a visit), needs, nurse "
        "(the current one) and arrival. By minutes, no category is needed.",
        geometry=("point", "table"),
        all_fields=True,
        columns=("patient", "category", "visits"),
        confidential=True,
    ),
)

_POLICY = (
    Choice(
        "TRAVEL_LOAD",
        "How loads are measured",
        "Minutes of care and travel are evened against each nurse's hours, on any map or none. "
        "Steps between units are the model of Hertz and Lahrichi, for a few dozen units that each "
        "have a nurse.",
        default=0,
        options=("In steps between units, as in the paper", "In minutes of care and travel"),
    ),
    Choice(
        "PRIORITY",
        "What matters most (weights of visits, cases, travel)",
        "By steps: four weightings that nurses and their board found realistic, in place of the "
        "weights of visits, cases and travel.",
        default=0,
        options=(
            "The three weights, as set",
            "Visits, cases and travel alike (1, 1, 1)",
            "Staying close to home (1, 1, 100)",
            "Even visits, then little travel (10,000, 1, 100)",
            "Even visits, then an even mix of cases (10,000, 100, 1)",
        ),
    ),
    Choice(
        "BORDERS",
        "District borders",
        "Where a nurse may be given patients.",
        default=0,
        options=("Open: anywhere", "Closed: in her own district", "Pooled: in her group"),
    ),
    Text(
        "POOLS",
        "Groups of districts",
        "For pooled borders: districts joined by +, and groups separated by commas, as in "
        "A+B, C+D+E+F. A district in no group stays closed.",
        optional=True,
    ),
    Flag(
        "KEEP_CURRENT",
        "Patients keep their current nurse",
        "On, only patients without a nurse are placed. Off, everybody is assigned afresh.",
        default=True,
    ),
    Number(
        "MAX_CHANGES",
        "Patients who may change nurse",
        "While patients keep their nurse, up to this many may still be moved to even the loads.",
        default=0,
        whole=True,
    ),
    Text(
        "ABSENT",
        "Absent nurses",
        "Their ids or names, with semicolons between. Their patients are shared out for the time "
        "being, and nobody else changes nurse.",
        optional=True,
    ),
    Text(
        "SURPLUS_TEAM",
        "Surplus team",
        "By minutes: the name of a team that takes the patients for whom no nurse has the hours or "
        "the skills. Nurses with that name as their team, type or id get no patients of their "
        "own. With no column of most hours, each nurse's contract is then her limit. Left empty, "
        "such patients are an error that says what is lacking.",
        optional=True,
    ),
    Flag(
        "REPLAY",
        "Compare how often to assign",
        "By steps: replays the new patients by arrival date, assigning them every 1, 3, 7, 15 and "
        "31 days.",
        default=False,
    ),
)

_MINUTES = (
    Choice(
        "VISITS_PER",
        "Period of the visits",
        "The period that each patient's visits cover.",
        default=0,
        options=(
            "The period in their heading, or else a month",
            "A working day",
            "A week",
            "A month",
            "A year",
        ),
    ),
    Number(
        "VISIT_MINUTES",
        "Minutes of a visit",
        "Where the patients have no column with it. A category's heaviness multiplies it.",
        default=30.0,
        minimum=1,
        maximum=1440,
    ),
    Number(
        "FULL_TIME_HOURS",
        "Hours of a full-time week",
        "For nurses whose own hours are not given. Their share of full time multiplies it.",
        default=40.0,
        minimum=1,
        maximum=168,
        advanced=True,
    ),
    Number(
        "EVENNESS",
        "Weight of even hours (%)",
        "By minutes: how much travel may be added to even the nurses' hours. At 0 only travel "
        "counts, and some nurses may get nearly all the patients.",
        default=40.0,
        maximum=100,
        advanced=True,
    ),
    *(_SHARED[name] for name in ("SPEED", "DETOUR", "TRAVEL_TIMES", "TRAVEL_UNIT")),
    replace(
        _SHARED["STOP_MINUTES"],
        help="It counts as travel. The 3 is an assumption: replace it with your own figure.",
    ),
)

WEIGHTS = (
    Number(
        "WEIGHT_VISITS",
        "Weight of visit load",
        "How much it matters that a nurse has more visits, by heaviness, than her share.",
        default=1.0,
        advanced=True,
    ),
    Number(
        "WEIGHT_CASES",
        "Weight of case load",
        "How much it matters that a nurse has more patients of a category than her share.",
        default=1.0,
        advanced=True,
    ),
    Number(
        "WEIGHT_TRAVEL",
        "Weight of travel load",
        "How much visits outside a nurse's own units matter.",
        default=1.0,
        advanced=True,
    ),
)

_MODEL = (
    *WEIGHTS,
    Number(
        "CROSSING",
        "Steps to cross a district border",
        "Going to the next unit is one step inside a district, and this many across its border.",
        default=3.0,
        maximum=100,
        advanced=True,
    ),
    Matrix(
        "CATEGORIES",
        "Categories of patient",
        "A row for each category and type of nurse that may care for it, with the heaviness of "
        "one visit. Left empty, categories 1 to 5 weigh 0.75, 1, 1, 2 and 4; 1 goes to either "
        "type, 2 and 3 to a technician, 4 and 5 to a manager. By minutes, other kinds of staff "
        "need no such table.",
        optional=True,
        advanced=True,
        headers=("Category", "Heaviness", "Type of nurse"),
    ),
    Number(
        "PATIENT_SNAP",
        "Distance allowed outside the units (m)",
        "A patient's point this close to a unit counts as in it. One further out is an error.",
        default=0.0,
        maximum=1e6,
        advanced=True,
    ),
)


def _column(name: str, label: str, layer: str) -> Field:
    text = "Needed only where the column does not have its usual name."
    return Field(name, label, text, optional=True, advanced=True, layer=layer)


_COLUMNS = (
    Flag(
        "GUESS_COLUMNS",
        "Guess columns from their headings",
        "By minutes: a column that is not chosen is found by its usual name, or by a heading such "
        "as 'Hours per week'. Each guess is stated. Off, only the chosen columns are read.",
        default=True,
        advanced=True,
    ),
    _column("NURSE_FIELD", label="Nurses: id (nurse)", layer="NURSES"),
    _column("NURSE_TYPE_FIELD", label="Nurses: kind of staff (type)", layer="NURSES"),
    _column("NURSE_UNITS_FIELD", label="Nurses: own units (units)", layer="NURSES"),
    _column("NURSE_DISTRICT_FIELD", "Nurses: team or district (district)", "NURSES"),
    _column("NURSE_FTE_FIELD", label="Nurses: share of full time (fte)", layer="NURSES"),
    _column("NURSE_NAME_FIELD", label="Nurses: name (name)", layer="NURSES"),
    _column("NURSE_HOURS_FIELD", label="Nurses: hours a week (hours)", layer="NURSES"),
    _column("NURSE_MAX_HOURS_FIELD", label="Nurses: most hours (max_hours)", layer="NURSES"),
    _column("NURSE_SKILLS_FIELD", label="Nurses: skills (skills)", layer="NURSES"),
    _column("NURSE_LANGUAGES_FIELD", label="Nurses: languages (languages)", layer="NURSES"),
    _column("NURSE_NOT_WITH_FIELD", label="Nurses: patients ruled out (not_with)", layer="NURSES"),
    _column("PATIENT_FIELD", label="Patients: id (patient)", layer="PATIENTS"),
    _column("PATIENT_CATEGORY_FIELD", label="Patients: category (category)", layer="PATIENTS"),
    _column("PATIENT_VISITS_FIELD", label="Patients: visits (visits)", layer="PATIENTS"),
    _column("PATIENT_UNIT_FIELD", label="Patients: unit (unit)", layer="PATIENTS"),
    _column("PATIENT_NURSE_FIELD", label="Patients: current nurse (nurse)", layer="PATIENTS"),
    _column("PATIENT_ARRIVAL_FIELD", label="Patients: arrival date (arrival)", layer="PATIENTS"),
    _column("PATIENT_MINUTES_FIELD", "Patients: minutes of a visit (minutes)", "PATIENTS"),
    Field(
        "PATIENT_CARE_FIELD",
        "Patients: all care of a period",
        "In place of the minutes of a visit. It is in hours if its heading says so.",
        optional=True,
        advanced=True,
        layer="PATIENTS",
    ),
    _column("PATIENT_NEEDS_FIELD", label="Patients: skills needed (needs)", layer="PATIENTS"),
    _column("PATIENT_LANGUAGE_FIELD", label="Patients: language (language)", layer="PATIENTS"),
    _column("PATIENT_NOT_WITH_FIELD", "Patients: nurses ruled out (not_with)", "PATIENTS"),
)

ASSIGN = Algorithm(
    "assign",
    "Assign patients to nurses",
    "Gives each patient a nurse. By minutes, care and travel are evened against each nurse's "
    "hours, within her limit and her skills, and her patients lie together. By steps, visits, "
    "cases and travel are shared as in Hertz and Lahrichi (2009).\n"
    "For your own two spreadsheets, with or without a map, set 'How loads are measured' to "
    "minutes.\n"
    "Patients who have a nurse keep her. Each new one comes with the next-best nurse, and what "
    "choosing her would cost.",
    (
        replace(
            INPUT,
            label="Units, with their districts",
            help="The map, in any coordinate system. By minutes it may be left out, if the "
            "patients have points or coordinates.",
            optional=True,
        ),
        *IDENTITY,
        replace(DISTRICT_FIELD, optional=True),
        *_PEOPLE,
        *_POLICY,
        *_MINUTES,
        *_MODEL,
        *_COLUMNS,
        *NEIGHBOURS,
        Choice(
            "SOLVER",
            "Solver",
            "Automatic searches, then tries for a proof on a small case. Exact spends longer on "
            "it; on a large case, or with case load, it gives only a bound. By minutes, the search "
            "is simulated annealing.",
            default=0,
            advanced=True,
            options=("Automatic", "Tabu search", "Exact (CP-SAT)"),
        ),
        _SHARED["TIME_LIMIT"],
        _SHARED["EFFORT"],
        _SHARED["SEED"],
        LayerOutput(
            "OUTPUT",
            "Patients by nurse",
            "Every patient, with all their fields and their nurse.",
            geometry="point",
        ),
        LayerOutput(
            "OUTPUT_NURSES",
            "Loads of the nurses",
            "One row a nurse, with her hours and her visit, case and travel load.",
            optional=True,
            geometry="table",
        ),
        LayerOutput(
            "OUTPUT_TRIPS",
            "Visits outside own units",
            "A line from a nurse's nearest own unit to each patient who lives outside them.",
            optional=True,
            geometry="line",
        ),
        LayerOutput(
            "OUTPUT_REPLAY",
            "Comparison of intervals",
            "With the replay: the overloads for each interval and type of nurse.",
            optional=True,
            geometry="table",
            by_default=False,
        ),
        FileOutput(
            "REPORT",
            "Report",
            "One HTML page with each nurse's hours, and a list and a map of her patients.",
            optional=True,
        ),
        FileOutput(
            "WORKBOOK",
            "Workbook",
            "A sheet of the nurses' hours, and one of their patients, by id only.",
            optional=True,
            file_filter="Excel workbooks (*.xlsx)",
            suffix=".xlsx",
        ),
    ),
    (
        Returned("STATUS", "Status: optimal or feasible", numeric=False),
        Returned("OBJECTIVE", "What the solver makes as small as it can"),
        Returned("LOWER_BOUND", "A figure that no assignment can beat, where one is proved"),
        Returned("PLACED", "Patients who had no nurse"),
        Returned("CHANGED", "Patients who change nurse"),
        Returned("COVERED", "Patients whose nurse is absent"),
        Returned("SURPLUS", "Patients of the surplus team"),
    ),
)

CASELOAD = Algorithm(
    "caseload",
    "Make up a caseload",
    "Invents nurses and patients for a map of districts, to try 'Assign patients to nurses'.",
    (
        replace(INPUT, label="Units, with their districts"),
        *IDENTITY,
        DISTRICT_FIELD,
        Field("WEIGHT_FIELD", "Population", "Where patients are likelier to live.", optional=True),
        Number("PATIENT_COUNT", "Patients", "How many.", 1413, minimum=1, maximum=1e6, whole=True),
        Number("NEW_COUNT", "New patients", "Those without a nurse.", 100, whole=True),
        *NEIGHBOURS,
        _SHARED["SEED"],
        LayerOutput("OUTPUT", "Made-up patients", "One point a patient.", geometry="point"),
        LayerOutput("OUTPUT_NURSES", "Made-up nurses", "One row a nurse.", geometry="table"),
    ),
    public=False,
)
