"""The algorithms that make a plan and that judge one."""

from dataclasses import replace

from . import model
from .demand import DEMAND
from .parameters import Algorithm, Field, FileOutput, LayerOutput, Returned, Text
from .territory import IDENTITY, INPUT, NEIGHBOURS, TRACTS, UNIT_POINTS

DISTRICT_FIELD = Field(
    "DISTRICT_FIELD", "District", "The number or name of the district that each unit is in."
)
TEAM_FIELD = Field(
    "TEAM_FIELD", "Team", "The name of each unit's district.", optional=True, advanced=True
)
COLOURS = Text(
    "COLOURS",
    "Colours of the districts",
    "The colours that districts already have on your map, by their numbers, as in "
    "'1=#e69f00 2=#56b4e9'. The others get one that their neighbours do not have.",
    optional=True,
    advanced=True,
)

_MODEL = (
    *model.GOAL,
    model.ALLOWANCE,
    *model.TRAVEL,
    model.STAFF_FIELDS,
    *model.RULES,
    *model.NAMED_DISTRICTS,
    UNIT_POINTS,
    *NEIGHBOURS,
)

NOTES = Text(
    "NOTES",
    "Notes for the report",
    "Lines to add to its notes on the input, such as the NOTES that 'Estimate demand' returns.",
    optional=True,
    advanced=True,
)

TITLE = Text(
    "TITLE",
    "Title of the report",
    "Left empty, it is such as 'Plan for 8 home-care districts'.",
    optional=True,
    advanced=True,
)

DEMAND_SOURCE = Text(
    "DEMAND_SOURCE",
    "Where the demand comes from",
    "A sentence for the report's sources, such as the one that 'Estimate demand' returns.",
    optional=True,
    advanced=True,
)

FOR_THE_REPORT = (NOTES, TITLE, DEMAND_SOURCE)

_OF_DEMAND = {each.name: each for each in DEMAND.parameters}
PATIENT_LIST = (
    replace(
        _OF_DEMAND["PATIENTS"],
        label="Patients to list in the workbook",
        help="Points, or a spreadsheet with their coordinates. The workbook then gives each "
        "one's team, and shows no home. They do not change the plan.",
        advanced=True,
    ),
    replace(
        _OF_DEMAND["PATIENT_FIELD"],
        help="What the workbook calls a patient. Left empty: a column such as Client ID, or the "
        "row.",
    ),
    replace(
        _OF_DEMAND["PATIENT_SNAP"],
        help="A patient outside every unit gets the team of the nearest one within this distance.",
    ),
)

_OUTPUTS = (
    *FOR_THE_REPORT,
    *PATIENT_LIST,
    LayerOutput("OUTPUT", "Districts", "One feature a district, with its workload."),
    LayerOutput(
        "OUTPUT_UNITS",
        "Units by district",
        "Every unit, with all its fields and its district.",
        optional=True,
    ),
    FileOutput(
        "REPORT",
        "Report",
        "One HTML page for a manager: the conclusion, the map, the districts and the sources.",
        optional=True,
    ),
    FileOutput(
        "WORKBOOK",
        "Workbook",
        "Which unit or patient goes to which team, each district's figures, and what moves.",
        optional=True,
        file_filter="Excel workbooks (*.xlsx)",
        suffix=".xlsx",
    ),
    LayerOutput(
        "OUTPUT_OFFICES",
        "Offices",
        "A named point for each team that has a base. Nothing is written if none has.",
        optional=True,
        geometry="point",
        by_default=False,
    ),
)

DRIVING_FACTOR = Returned("DRIVING_FACTOR", "The factor on driving, where one was given or found")

_FIGURES = (
    Returned("OBJECTIVE", "What the goal makes as small as it can"),
    Returned("LOWER_BOUND", "A figure that no plan can beat, where one is proved"),
    Returned("RANGE", "Heaviest less lightest district (minutes)"),
    Returned("MAX_DEVIATION", "Largest deviation from the target (%)"),
    Returned("TRAVEL_MIN", "Travel of all districts (minutes)"),
    Returned("FTE", "Full-time people that all districts need"),
    Returned(
        "STAFFING", "The people needed and their driving, in words", numeric=False, is_prose=True
    ),
    DRIVING_FACTOR,
    Returned("UNSERVED_MIN", "Care that cannot be reached (minutes)"),
    Returned("MOVED", "Visits that change district (%)"),
    Returned("BREACHES", "Hard rules broken"),
    Returned("FORMER_DEVIATION", "Largest deviation from the target in the current plan (%)"),
    Returned("MOVED_UNITS", "Units that change district"),
    Returned("CHANGE", "The change from the current plan, in words", numeric=False, is_prose=True),
    Returned(
        "MOVES",
        "Up to 200 units that change district, a line each: unit, from, to and visits, with tabs",
        numeric=False,
        is_prose=True,
    ),
    Returned("STOPPED", "1 if the search was stopped early, or else 0"),
)

DESIGN = Algorithm(
    "design",
    "Design districts",
    "Splits a territory into districts of about equal workload, one a team. Workload is the "
    "minutes of care in a district plus an estimate of the driving between visits.\n"
    "Choose the units, the field with their care and the number of districts; the other settings "
    "can stay as they are. The result has a second style, 'Deviation', that shows which districts "
    "are above or below the target.",
    (
        INPUT,
        model.CARE_FIELD,
        model.DISTRICTS,
        *IDENTITY,
        *model.DEMAND,
        *TRACTS,
        *_MODEL,
        *model.SOLVING,
        *_OUTPUTS,
    ),
    (
        Returned("STATUS", "Status: optimal, feasible or tolerance_missed", numeric=False),
        *_FIGURES,
        Returned(
            "BOUND", "How far from the best the plan can be, in words", numeric=False, is_prose=True
        ),
    ),
)

EVALUATE = Algorithm(
    "evaluate",
    "Evaluate a plan",
    "Gives the workloads of districts that already exist, by the same figures as 'Design "
    "districts', and warns of each rule that they break.",
    (
        INPUT,
        DISTRICT_FIELD,
        TEAM_FIELD,
        *IDENTITY,
        model.CARE_FIELD,
        *model.DEMAND,
        *_MODEL,
        COLOURS,
        *_OUTPUTS,
    ),
    (
        Returned("STATUS", "Status: feasible, tolerance_missed or rules_broken", numeric=False),
        *_FIGURES,
    ),
)
