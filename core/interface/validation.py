"""The jobs behind the wizard's checks and its sample data."""

from dataclasses import replace

from .assign import ASSIGN
from .demand import DEMAND
from .districts import DESIGN
from .parameters import Algorithm, Choice, Flag, Layer, Output, Text
from .roads import NETWORK

TERRITORY_PAGE, DEMAND_PAGE, DISTRICTS_PAGE, ROADS_ROW, TODAYS_PLAN, PATIENTS_HEADINGS = range(6)

_INPUTS = {p.name: p for p in (*DESIGN.parameters, *DEMAND.parameters) if not isinstance(p, Output)}

VALIDATE = Algorithm(
    "validate",
    "Check the settings",
    "Reads what 'Estimate demand' and 'Design districts' would, and says what it finds.",
    (
        Choice(
            "PAGE",
            "Page",
            "",
            options=("Territory", "Demand", "Districts", "Roads", "Today", "Patients"),
        ),
        *_INPUTS.values(),
        *(replace(p, optional=True) for p in NETWORK),
    ),
    public=False,
)

VALIDATE_CASELOAD = Algorithm(
    "validate_caseload",
    "Check the nurses and patients",
    "Reads what 'Assign patients to nurses' would, and says what it finds.",
    tuple(p for p in ASSIGN.parameters if not isinstance(p, Output)),
    public=False,
)

NEW_LIST = (
    Layer(
        "NEW_PATIENTS",
        "New patients",
        "",
        geometry=("point", "table"),
        all_fields=True,
        columns=("patient", "category", "visits"),
        confidential=True,
    ),
    Flag("IS_WHOLE_LIST", "It lists all patients: those who are not in it have left", "", False),
)

ADD_PATIENTS = Algorithm(
    "add_patients",
    "Add new patients",
    "Joins a later list to the patients of an assignment.",
    (*VALIDATE_CASELOAD.parameters, *NEW_LIST, Text("PATH", "GeoPackage", "")),
    public=False,
)

SAMPLE = Algorithm(
    "sample",
    "Write the sample map",
    "Georgia's counties, with made-up demand, districts and offices.",
    (Text("PATH", "GeoPackage", ""),),
    public=False,
)

SAMPLE_CASELOAD = replace(
    SAMPLE, id="sample_caseload", help="The made-up nurses and patients of a town."
)

READY = Algorithm(
    "ready", "Try the engine", "Loads all its packages.", (), public=False, seconds=300
)

COMPILE = Algorithm(
    "compile", READY.title, "Compiles every kernel.", (), public=False, seconds=1800
)

TRIAL = Algorithm("trial", READY.title, "Solves a small model with each solver.", (), public=False)
