"""The algorithms for choosing: several good plans, and two plans side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..common.i18n import tr
from .districts import (
    COLOURS,
    DESIGN,
    DISTRICT_FIELD,
    DRIVING_FACTOR,
    EVALUATE,
    FOR_THE_REPORT,
    PATIENT_LIST,
    TEAM_FIELD,
)
from .parameters import (
    Algorithm,
    Field,
    FileOutput,
    Layer,
    LayerOutput,
    Number,
    Output,
    Parameter,
    Returned,
    Text,
)
from .territory import INPUT

_DISTRICTS = LayerOutput(
    "OUTPUT",
    "Districts of each plan",
    "One feature for each district of each plan. Each plan is a style of the layer.",
)
_MOVES = LayerOutput(
    "OUTPUT_MOVES",
    "Units that move",
    "Each unit that is in another district than in the first plan, with both districts and its "
    "visits.",
    optional=True,
)
_PLANS = LayerOutput(
    "OUTPUT_PLANS",
    "Table of plans",
    "One row a plan, with its figures.",
    optional=True,
    geometry="table",
)
_REPORT = FileOutput(
    "REPORT", "Report", "One HTML page with the maps, the figures and what moves.", optional=True
)
_FINDING = Returned("FINDING", "What was found, in words", numeric=False, is_prose=True)


def _settings_of(algorithm: Algorithm) -> list[Parameter]:
    placed = (
        INPUT.name,
        DISTRICT_FIELD.name,
        TEAM_FIELD.name,
        *(p.name for p in (*FOR_THE_REPORT, *PATIENT_LIST)),
    )
    return [p for p in algorithm.parameters if p.name not in placed and not isinstance(p, Output)]


ALTERNATIVES = Algorithm(
    "alternatives",
    "Find plans to choose from",
    "Designs several good plans that really differ. Each meets every rule and the tolerance, and "
    "between any two a stated share of the visits changes district. If fewer such plans are "
    "found, it says so.\n"
    "The first is the plan that 'Design districts' gives, or one that you already have.",
    (
        INPUT,
        *_settings_of(DESIGN),
        Number(
            "PLANS",
            "Number of plans",
            "How many to offer, with the first.",
            default=3,
            minimum=2,
            maximum=10,
            whole=True,
        ),
        Number(
            "MIN_DIFFERENCE",
            "Least difference (% of visits)",
            "Between any two plans, at least this share of the visits changes district. Left "
            "empty, it is 10, or half of a small change from the current plan.",
            optional=True,
            minimum=0.1,
            maximum=100,
            advanced=True,
        ),
        Number(
            "MAX_WORSE",
            "Most that a plan may be worse (%)",
            "How far a plan may be above the best one in what the goal makes as small as it can, "
            "such as the visits that move.",
            default=25.0,
            maximum=10_000,
            advanced=True,
        ),
        replace(
            DISTRICT_FIELD,
            label="First plan",
            help="A plan that you already have, to be the first. It sets the number of districts, "
            "and no unit is split.",
            optional=True,
            advanced=True,
        ),
        TEAM_FIELD,
        COLOURS,
        *FOR_THE_REPORT,
        _DISTRICTS,
        LayerOutput(
            "OUTPUT_UNITS",
            "Units by plan",
            "Every unit, with all its fields and a column for each plan. Each plan is a style of "
            "the layer.",
            optional=True,
        ),
        _MOVES,
        _PLANS,
        _REPORT,
    ),
    (
        _FINDING,
        Returned("FOUND", "Plans that are offered, with the first"),
        Returned("DIFFERENCE", "Visits that change district between the two most alike (%)"),
        DRIVING_FACTOR,
    ),
    keeps_finished=True,
)

COMPARE = Algorithm(
    "compare",
    "Compare two plans",
    "Shows two plans of one territory side by side, measured with the same demand and settings, "
    "and lists the units and visits that move between them. Districts are matched by their names "
    "or else by their ground, so a new number is no move.\n"
    "The plans may be two fields of one layer, or two layers. They may have different numbers of "
    "districts, and have split different units into tracts.",
    (
        replace(INPUT, all_fields=True),  # the other plan may be in any of them
        replace(DISTRICT_FIELD, label="First plan"),
        Layer(
            "OTHER",
            "Layer of the other plan",
            "Its units or its districts. It may be the first plan's layer again, as it is when "
            "left empty. Demand is always that of the first plan's layer.",
            optional=True,
            geometry=("polygon",),
            all_fields=True,  # its own demand shares out a unit that it splits
        ),
        Field("OTHER_FIELD", "Other plan", DISTRICT_FIELD.help, layer="OTHER"),
        replace(TEAM_FIELD, label="Names of the first plan's districts", advanced=False),
        Field(
            "OTHER_TEAM_FIELD",
            "Names of the other plan's districts",
            TEAM_FIELD.help,
            optional=True,
            layer="OTHER",
        ),
        *_settings_of(EVALUATE),
        *(
            Text(name, label, "What the report calls it.", optional=True, advanced=True)
            for name, label in (
                ("FIRST_TITLE", "Title of the first plan"),
                ("OTHER_TITLE", "Title of the other plan"),
            )
        ),
        *FOR_THE_REPORT,
        _DISTRICTS,
        _MOVES,
        _PLANS,
        _REPORT,
    ),
    (
        _FINDING,
        Returned("MOVED", "Visits that change district (%)"),
        Returned("MOVED_UNITS", "Units that change district"),
        DRIVING_FACTOR,
    ),
)


def option_title(number: int) -> str:
    """What a plan of `alternatives` is called. Letters tell it from a project's numbered plans."""
    return tr("Option {letter}", letter=option_letter(number))


def option_letter(number: int) -> str:
    """A for the first plan, B for the second, and so on."""
    return chr(ord("A") + number - 1)


def figures_that_matter(plans: Mapping[str, Sequence[Any]]) -> list[str]:
    """The columns of a table of plans to show side by side. One that says nothing is left out."""
    is_told = {
        "districts": len(set(plans["districts"])) > 1,
        "max_dev": True,
        "fte": True,
        "drive_day": any(plans["drive_day"]),
        "diam_km": True,
        "today_pct": bool(plans["today_pct"][0]),  # else the next says the same
        **{name: any(plans[name]) for name in ("moved_pct", "oversize", "too_wide", "breaches")},
    }
    return [name for name, told in is_told.items() if told]
