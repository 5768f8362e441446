"""The maps for the teams. QGIS draws them itself, and asks the engine only for their figures."""

from __future__ import annotations

from dataclasses import replace
from typing import TypedDict

from .editing import EDIT
from .parameters import Algorithm, Choice, Field, FileOutput, Flag, Layer, Returned, Text

# The tables of a plan that its figures rest on. The others only say what it may not do.
NEEDED_TABLES = ("TEAMS", "TRAVEL_TIMES", "UNIT_POINTS")

ATLAS = Algorithm(
    "atlas",
    "Maps for the teams",
    "Makes a PDF with an overview of a plan, then a page for each district: its map, its figures "
    "and its units. The figures are those of the plan as it is now, with any edits.\n"
    "The print layout stays in the project, where you can restyle it and export it again.",
    (
        Layer(
            "INPUT",
            "Units by district",
            "The units of a plan, as 'Design districts' or 'Evaluate a plan' wrote them. Other "
            "polygons with a district field give maps and lists, but no figures.",
            geometry=("polygon",),
        ),
        Text(
            "TITLE",
            "Title",
            "Printed on every page. Left empty, that of the plan's report is used, if it has one.",
            optional=True,
        ),
        Choice("PAPER", "Paper size", "Pages are upright.", default=0, options=("A4", "Letter")),
        Field(
            "DISTRICT_FIELD",
            "District",
            "The number or name of each unit's district. Left empty, the plan's own is used.",
            optional=True,
        ),
        Field(
            "NAME_FIELD",
            "Unit name",
            "What the maps and lists call each unit. Left empty, the plan's own is used.",
            optional=True,
        ),
        Flag(
            "BASE_MAP",
            "Draw the layers that are switched on under the plan",
            "Such as your base map or your roads. Points, and layers of patients, are never drawn.",
            default=True,
            advanced=True,
        ),
        Flag(
            "KEEP_LAYOUT",
            "Keep the print layout in the project",
            "With a group of the layers that it draws.",
            default=True,
            advanced=True,
        ),
        *(
            replace(
                table,
                help="Only if the plan was made with this table, and it is no longer found.",
                advanced=True,
            )
            for table in EDIT.parameters
            if table.name in NEEDED_TABLES
        ),
        FileOutput(
            "OUTPUT", "Maps for the teams", "One PDF file.", file_filter="PDF files (*.pdf)"
        ),
    ),
    (
        Returned("PAGES", "Pages"),
        Returned("LAYOUT", "The print layout's name, if it was kept", numeric=False),
    ),
)

TEAM_FIGURES = Algorithm(
    "team_figures",
    "Figures for the teams",
    "Gives DISTRICTS, each as `DistrictFigures`, with a working day DAY_MIN and the TRAVEL used.",
    EDIT.parameters,
    public=False,
)


class DistrictFigures(TypedDict):
    """One district of a plan. `ids` are the feature ids of its units.

    `day` has a day's visits and hours, without the work that is not counted. `office` is a point
    in the plan's coordinates.
    """

    ids: list[int]
    number: int
    team: str
    people: float
    day: dict[str, float]
    driving_a_person_min: float
    deviation_pct: float
    oversize: bool
    office: list[float] | None
