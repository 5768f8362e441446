"""The studies: many plans, that answer one question between them."""

from dataclasses import replace

from ..common.i18n import tr
from . import model
from .districts import DISTRICT_FIELD, DRIVING_FACTOR, NOTES, TEAM_FIELD
from .parameters import Algorithm, Field, FileOutput, Flag, LayerOutput, Number, Returned, Text
from .territory import IDENTITY, INPUT, NEIGHBOURS, TRACTS, UNIT_POINTS

_TRAVEL_AND_RULES = (*model.TRAVEL, *model.RULES)
_MAP = (UNIT_POINTS, *NEIGHBOURS)
SCHEDULER = Text(
    "SCHEDULER",
    "Other computers to share the work",
    "Left empty, this computer does it all. If your administrator has joined several with the "
    "program Dask, and you trust them, give the address of its scheduler, such as "
    "tcp://host:8786. It is sent the units' names, positions and demand.",
    optional=True,
    advanced=True,
)
_RUNNING = (*model.SOLVING, SCHEDULER)

_PLANS = LayerOutput(
    "OUTPUT_PLANS", "Table of plans", "One row a plan, with its figures.", geometry="table"
)
_UNITS = LayerOutput(
    "OUTPUT_UNITS",
    "Units by plan",
    "Every unit, with all its fields and a column for each plan. Each plan is a style of the "
    "layer.",
    optional=True,
)
_REPORT = FileOutput(
    "REPORT", "Report", "One HTML page with the charts, the table and the maps.", optional=True
)
_UNFINISHED = Returned("UNFINISHED", "Runs that were stopped before they had finished")
_ADVICE = (
    Returned(
        "ADVICE",
        "The advice in one sentence, if the figures give any",
        numeric=False,
        is_prose=True,
    ),
    Returned("ADVISED", "The number of the advised plan in the table of plans"),
)

COUNTS = Algorithm(
    "counts",
    "Compare numbers of districts",
    "Designs a plan for each number of districts in a range, and compares their travel, their "
    "balance and the staff that they need. Choose the field of the current plan to see it among "
    "them. Teams and their bases are left out: the districts are equal, and start at their centre.",
    (
        INPUT,
        *IDENTITY,
        model.CARE_FIELD,
        *model.DEMAND,
        Number(
            "MIN_DISTRICTS",
            "Fewest districts",
            "The first number of districts to try.",
            default=1,
            minimum=1,
            maximum=5000,
            whole=True,
        ),
        Number(
            "MAX_DISTRICTS",
            "Most districts",
            "The last number of districts to try.",
            default=12,
            minimum=1,
            maximum=5000,
            whole=True,
        ),
        *TRACTS,
        *model.GOAL,
        model.ALLOWANCE,
        *_TRAVEL_AND_RULES,
        *(each for each in model.NAMED_DISTRICTS if each.name != "TEAMS"),
        *_MAP,
        *_RUNNING,
        _PLANS,
        _UNITS,
        NOTES,
        _REPORT,
    ),
    (*_ADVICE, DRIVING_FACTOR, _UNFINISHED),
    keeps_finished=True,
)

TRADEOFF = Algorithm(
    "tradeoff",
    "Find the price of balance",
    "Evener workloads usually take more driving. This makes the plan that drives least, and then "
    "the evenest plan for each percentage of extra travel that you would allow. It advises the "
    "cheapest that gives most of the balance.\n"
    "With a goal that has a tolerance, such as compact districts, it makes a plan for each "
    "tolerance instead.\n"
    "With a current plan, it can also show how much balance each per cent of change buys.",
    (
        INPUT,
        *IDENTITY,
        model.CARE_FIELD,
        *model.DEMAND,
        model.DISTRICTS,
        Text(
            "ALLOWANCES",
            "Allowances or tolerances (%)",
            "One plan for each, separated by commas: the extra travel allowed or, for a goal that "
            "has a tolerance, that tolerance.",
            default="0,1,5,10,15,20,25,30",
        ),
        *TRACTS,
        *(
            replace(each, default=5) if each.name == "GOAL" else each
            for each in model.GOAL
            if each.name not in ("TOLERANCE", "SHAPE", "BALANCE_WEIGHT")
        ),
        *_TRAVEL_AND_RULES,
        *model.NAMED_DISTRICTS,
        Flag(
            "BY_CHANGE",
            "Show what each change from the current plan buys",
            "Makes a row of plans, from today's up to the smallest change that meets the "
            "tolerance. It keeps today's number of districts, or has one for each team. The goal "
            "and the allowances are then not used.",
            default=False,
            advanced=True,
        ),
        Number(
            "TOLERANCE",
            "Tolerance to reach by change (%)",
            "How far a district's workload may be from the target, in the last of those plans.",
            default=5.0,
            maximum=1000,
            advanced=True,
        ),
        *_MAP,
        *_RUNNING,
        _PLANS,
        _UNITS,
        NOTES,
        _REPORT,
    ),
    (
        *_ADVICE,
        Returned("KNEE", "The plan at which the chart bends most, if any"),
        DRIVING_FACTOR,
        _UNFINISHED,
    ),
    keeps_finished=True,
)

_CARE_FIELDS = Field(
    "CARE_FIELDS",
    "Care in each period (minutes)",
    "One field of minutes a period, in order. 'Estimate demand' makes them from people, visits or "
    "a growth a year. Visits grow in step with care.",
    multiple=True,
)

YEARS = Algorithm(
    "years",
    "Plan for several years",
    "Designs a plan for each period, all together, so that every period meets the rules, districts "
    "keep their numbers, and no unit changes district more often than you allow.",
    (
        INPUT,
        *IDENTITY,
        _CARE_FIELDS,
        Number(
            "MAX_CHANGES",
            "Most changes of district for a unit",
            "Over all the periods. 0 asks for one plan that holds in all of them.",
            default=1,
            maximum=1000,
            whole=True,
        ),
        *model.DEMAND,
        model.DISTRICTS,
        *TRACTS[:4],
        *model.GOAL,
        model.ALLOWANCE,
        *_TRAVEL_AND_RULES,
        *model.NAMED_DISTRICTS,
        *_MAP,
        *_RUNNING,
        replace(_PLANS, optional=True),
        replace(_UNITS, optional=False),
        NOTES,
        _REPORT,
    ),
    (
        Returned("STATUS", "Status: optimal, feasible or tolerance_missed", numeric=False),
        Returned("OBJECTIVE", "What the goal makes as small as it can, summed over the periods"),
        Returned("LOWER_BOUND", "A figure that no plan can beat, where one is proved"),
        Returned("MAX_DEVIATION", "Largest deviation from the target (%)"),
        Returned("CHANGES", "Changes of district, of all units together"),
        DRIVING_FACTOR,
    ),
    keeps_finished=True,
)


def _spread(name: str, label: str, explanation: str) -> Number:
    return Number(name, label, explanation, default=10.0, maximum=200)


STRESS = Algorithm(
    "stress",
    "Stress-test a plan",
    "Your figures are estimates. This tries the plan many times, each time with visits and driving "
    "a little different from them, and gives each district's chance of leaving the tolerance. With "
    "the care of later years, it also gives the first in which each district does.",
    (
        INPUT,
        DISTRICT_FIELD,
        TEAM_FIELD,
        *IDENTITY,
        model.CARE_FIELD,
        *model.DEMAND,
        model.STAFF_FIELDS,
        replace(_CARE_FIELDS, optional=True),
        Number(
            "DRAWS",
            "Number of trials",
            "How many times the plan is tried. 1,000 trials give each chance to about 3 points.",
            default=1000,
            minimum=1,
            maximum=100_000,
            whole=True,
        ),
        _spread(
            "VARY_DEMAND",
            "A unit's visits may be off by (%)",
            "In two trials out of three they are nearer than this to your figure: it is their "
            "standard deviation. Each unit varies on its own.",
        ),
        _spread(
            "VARY_SERVICE",
            "The length of a visit may be off by (%)",
            "The standard deviation of the length of a visit in each unit.",
        ),
        _spread(
            "VARY_ACCESS",
            "The share of demand within reach may be off by (%)",
            "The standard deviation of the share of a unit's demand that teams can safely reach, "
            "if a field gives that access level.",
        ),
        _spread(
            "VARY_SPEED",
            "The driving speed may be off by (%)",
            "The standard deviation of the driving speed, which varies for the whole map at once.",
        ),
        Number(
            "SOLVED_DRAWS",
            "Trials to make a new plan for",
            "Designs the best plan for this many of the trials, to show which units stay in their "
            "district and so which borders are stable. Each takes as long as one plan.",
            default=0,
            maximum=500,
            whole=True,
        ),
        *model.GOAL,
        model.ALLOWANCE,
        *_TRAVEL_AND_RULES,
        *model.NAMED_DISTRICTS,
        *_MAP,
        *_RUNNING,
        LayerOutput("OUTPUT", "Districts by risk", "One feature a district, with its risk."),
        replace(_PLANS, optional=True),
        _UNITS,
        NOTES,
        _REPORT,
    ),
    (
        Returned("RISK", "Chance that some district leaves the tolerance (%)"),
        Returned("FIRST_PERIOD", "The first period in which one does", numeric=False),
        DRIVING_FACTOR,
        _UNFINISHED,
    ),
    keeps_finished=True,
)


def status_in_words(status: str) -> str:
    """A value of the column `status` of a table of plans, for people."""
    words = {
        "optimal": tr("proved best"),
        "feasible": tr("best found"),
        "tolerance_missed": tr("tolerance missed"),
        "impossible": tr("impossible"),
        "not_found": tr("none found"),
        "stopped": tr("stopped"),
        "current": tr("as it stands"),
    }
    return words[status]
