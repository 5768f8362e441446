"""The algorithm that assigns patients to nurses, and the job that makes up a caseload to try it."""

from dataclasses import replace
from enum import IntEnum

from .districts import DISTRICT_FIELD
from .model import SOLVING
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

_TIME_LIMIT, _EFFORT, _SEED = (
    next(parameter for parameter in SOLVING if parameter.name == name)
    for name in ("TIME_LIMIT", "EFFORT", "SEED")
)
_UNITS = (replace(INPUT, label="Units, with their districts"), *IDENTITY, DISTRICT_FIELD)

_PEOPLE = (
    Layer(
        "NURSES",
        "Nurses",
        "A table with the columns nurse, type (manager or technician), and units (the ids of her "
        "own units, separated by spaces) or district. A column fte gives part-time shares.",
        all_fields=True,
        columns=("nurse", "type"),
    ),
    Layer(
        "PATIENTS",
        "Patients",
        "Points, or a table with a column unit. The other columns are patient (an id, not a "
        "name), category, visits (a month), and optionally nurse (the current one) and arrival.",
        geometry=("point", "table"),
        all_fields=True,
        columns=("patient", "category", "visits"),
        confidential=True,
    ),
)

_POLICY = (
    Choice(
        "PRIORITY",
        "What matters most (weights of visits, cases, travel)",
        "Four weightings that nurses and their board found realistic, in place of the weights of "
        "visits, cases and travel.",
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
    Flag(
        "REPLAY",
        "Compare how often to assign",
        "Replays the new patients by arrival date, assigning them every 1, 3, 7, 15 and 31 days.",
        default=False,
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
        "type, 2 and 3 to a technician, 4 and 5 to a manager.",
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
    _column("NURSE_FIELD", label="Nurses: id (nurse)", layer="NURSES"),
    _column("NURSE_TYPE_FIELD", label="Nurses: type (type)", layer="NURSES"),
    _column("NURSE_UNITS_FIELD", label="Nurses: own units (units)", layer="NURSES"),
    _column("NURSE_DISTRICT_FIELD", label="Nurses: district (district)", layer="NURSES"),
    _column("NURSE_FTE_FIELD", label="Nurses: share of full time (fte)", layer="NURSES"),
    _column("PATIENT_FIELD", label="Patients: id (patient)", layer="PATIENTS"),
    _column("PATIENT_CATEGORY_FIELD", label="Patients: category (category)", layer="PATIENTS"),
    _column("PATIENT_VISITS_FIELD", label="Patients: visits a month (visits)", layer="PATIENTS"),
    _column("PATIENT_UNIT_FIELD", label="Patients: unit (unit)", layer="PATIENTS"),
    _column("PATIENT_NURSE_FIELD", label="Patients: current nurse (nurse)", layer="PATIENTS"),
    _column("PATIENT_ARRIVAL_FIELD", label="Patients: arrival date (arrival)", layer="PATIENTS"),
)

ASSIGN = Algorithm(
    "assign",
    "Assign patients to nurses",
    "Gives each patient a nurse so that visits, cases and travel are evenly shared, letting "
    "nurses cross a district border now and then (Hertz and Lahrichi, 2009).\n"
    "Patients who have a nurse keep her. Each new one comes with the next-best nurse, and what "
    "choosing her would cost.",
    (
        *_UNITS,
        *_PEOPLE,
        *_POLICY,
        *_MODEL,
        *_COLUMNS,
        *NEIGHBOURS,
        Choice(
            "SOLVER",
            "Solver",
            "Automatic searches, then tries for a proof on a small case without case load. Exact "
            "spends longer on it; with case load it gives only a bound.",
            default=0,
            advanced=True,
            options=("Automatic", "Tabu search", "Exact (CP-SAT)"),
        ),
        _TIME_LIMIT,
        _EFFORT,
        _SEED,
        LayerOutput(
            "OUTPUT",
            "Patients by nurse",
            "Every patient, with all their fields and their nurse.",
            geometry="point",
        ),
        LayerOutput(
            "OUTPUT_NURSES",
            "Loads of the nurses",
            "One row a nurse, with her visit, case and travel load.",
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
            "One HTML page with the map, and the loads before and after.",
            optional=True,
        ),
    ),
    (
        Returned("STATUS", "Status: optimal or feasible", numeric=False),
        Returned("OBJECTIVE", "The weighted sum of squared overloads and travel"),
        Returned("LOWER_BOUND", "A figure that no assignment can beat, where one is proved"),
        Returned("PLACED", "Patients who had no nurse"),
        Returned("CHANGED", "Patients who change nurse"),
    ),
)

CASELOAD = Algorithm(
    "caseload",
    "Make up a caseload",
    "Invents nurses and patients for a map of districts, to try 'Assign patients to nurses'.",
    (
        *_UNITS,
        Field("WEIGHT_FIELD", "Population", "Where patients are likelier to live.", optional=True),
        Number("PATIENT_COUNT", "Patients", "How many.", 1413, minimum=1, maximum=1e6, whole=True),
        Number("NEW_COUNT", "New patients", "Those without a nurse.", 100, whole=True),
        *NEIGHBOURS,
        _SEED,
        LayerOutput("OUTPUT", "Made-up patients", "One point a patient.", geometry="point"),
        LayerOutput("OUTPUT_NURSES", "Made-up nurses", "One row a nurse.", geometry="table"),
    ),
    public=False,
)
