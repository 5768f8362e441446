"""The parameters of the districting model, shared by every algorithm that makes or judges plans."""

from ..common.goals import Goal
from ..common.travel_models import TravelModel
from .parameters import Choice, Field, Flag, Layer, Number, Text
from .presets import PRESETS

CARE_FIELD = Field(
    "CARE_FIELD",
    "Care (minutes)",
    "The minutes of care that each unit needs over the period. With only a number of visits, or "
    "of people, choose that as 'Visits' instead.",
    optional=True,
)

STAFF_FIELDS = Field(
    "STAFF_FIELDS",
    "Care by kind of staff (minutes)",
    "A field for each kind, such as nurses and aides, with its part of the care. Each district "
    "then gives the people that it needs of each kind. They are not balanced.",
    optional=True,
    advanced=True,
    multiple=True,
)

DEMAND = (
    Field(
        "VISITS_FIELD",
        "Visits",
        "The visits in each unit over the period. Left empty, they are care divided by the "
        "minutes of a visit.",
        optional=True,
    ),
    Number(
        "VISIT_MINUTES",
        "Minutes of a visit",
        "Turns care into visits, or visits into care, when only one of them is given.",
        default=20.0,
        minimum=0.001,
        advanced=True,
    ),
    Number(
        "DAYS",
        "Days in the period",
        "The working days that care and visits cover: 1 for daily figures, about 250 for a year. "
        "Travel is estimated for one day's round and multiplied by this.",
        default=1.0,
        minimum=0.001,
        maximum=100_000,
    ),
    Field(
        "ACCESS_FIELD",
        "Share of demand within reach (0 to 1)",
        "The share of each unit's demand that teams can safely reach. The rest is reported as "
        "unserved.",
        optional=True,
        advanced=True,
    ),
    Flag(
        "EMPTY_AS_ZERO",
        "Treat empty values as zero",
        "Off, a unit with no value for its demand is an error that names it.",
        default=False,
        advanced=True,
    ),
)

DISTRICTS = Number(
    "DISTRICTS",
    "Number of districts",
    "Exactly this many come back. With a table of teams there is one a team. 0 asks for as few as "
    "the ceiling on workload allows or, without one, as many as the current plan has.",
    default=4,
    maximum=5000,
    whole=True,
)

USUAL_SHAPE = 30.0  # what the dialog starts with

GOAL = (
    Choice(
        "GOAL",
        "Goal",
        "What makes one plan better than another. Compact districts suit most agencies: balance "
        "alone draws long, winding ones.",
        default=0,
        options=tuple(goal.traits.label for goal in Goal),
    ),
    Number(
        "TOLERANCE",
        "Tolerance (%)",
        "How far a district's workload may be above or below the target, for the goals that name "
        "a tolerance.",
        default=5.0,
        maximum=1000,
    ),
    Number(
        "SHAPE",
        "Weight of short borders (%)",
        "For 'Compact districts': how much the length of the borders between districts counts, "
        "beside the visits' distance from their centres. About 30 keeps a district from hooking "
        "round another. With 0, borders do not count.",
        default=0.0,
        maximum=1000,
        advanced=True,
    ),
    Number(
        "BALANCE_WEIGHT",
        "Weight of balance (0 to 1)",
        "For 'Balance and longest trip': 1 counts only the largest deviation, 0 only the trip.",
        default=0.5,
        maximum=1,
        advanced=True,
    ),
    Flag(
        "OVERSIZE",
        "An oversize unit is a district of its own",
        "A unit heavier than a whole district is set apart, and the others are balanced among "
        "themselves. Turn this off for the published models as printed.",
        default=True,
        advanced=True,
    ),
    Choice(
        "PRESET",
        "Published model",
        "Fills in the goal, the travel estimate, contiguity and speed as in a paper, in place of "
        "the values given for them. The log lists what it set. No paper sets oversize units "
        "apart: turn that off for the model as printed.",
        default=0,
        advanced=True,
        options=tuple(preset.label for preset in PRESETS),
    ),
)

ALLOWANCE = Number(
    "ALLOWANCE",
    "Extra travel allowed for balance (%)",
    "For 'Least travel, then balance': how far travel may rise above its least.",
    default=10.0,
    maximum=10_000,
    advanced=True,
)

TRAVEL = (
    Choice(
        "TRAVEL",
        "Travel estimate",
        "How the travel in a district is estimated. It is added to care to give the workload. "
        "Rounds from a base come nearest to real days; the others are those of the papers.",
        default=1,
        options=tuple(model.traits.label for model in TravelModel),
    ),
    Number(
        "SPEED",
        "Speed (km/h)",
        "The mean driving speed, door to door.",
        default=50.0,
        minimum=0.1,
        maximum=1000,
    ),
    Number(
        "DETOUR",
        "Detour factor",
        "Road length divided by the straight line.",
        default=1.3,
        minimum=0.1,
        maximum=100,
        advanced=True,
    ),
    Layer(
        "TRAVEL_TIMES",
        "Travel-time table",
        "Road times in place of straight lines, from 'Travel times by road' or another router. "
        "Long, with the columns from_id, to_id, minutes and optionally km; or square, with unit "
        "ids down the first column and along the header.",
        optional=True,
        advanced=True,
        all_fields=True,
        columns=("from_id", "to_id", "minutes"),
    ),
    Choice(
        "TRAVEL_UNIT",
        "Its times are in",
        "For a square table, or a column whose name does not say, such as 'duration'.",
        default=0,
        advanced=True,
        options=("Minutes", "Seconds", "Hours"),
    ),
    Number(
        "STOP_MINUTES",
        "Parking and walking (minutes a visit)",
        "For rounds from a base, where it counts as travel. The 3 is an assumption: replace it "
        "with your own figure.",
        default=3.0,
        maximum=1440,
        advanced=True,
    ),
    Number(
        "OBSERVED_TRAVEL",
        "Your own travel (minutes a visit)",
        "Your staff's mean travel for each visit, with parking and walking. Rounds from a base "
        "are scaled to match it. Left empty, visits are taken in the best order, which is the "
        "least that real days take.",
        optional=True,
        minimum=0.01,
        maximum=1440,
        advanced=True,
    ),
    Number(
        "DRIVING_FACTOR",
        "Factor on driving",
        "Multiplies the driving of rounds from a base. Left empty, it is found from your own "
        "travel, or is 1. Give the factor that an earlier run returned, to compare plans by it.",
        optional=True,
        minimum=0.001,
        maximum=1000,
        advanced=True,
    ),
    Number(
        "STAFF_MINUTES",
        "Minutes that one person works a day",
        "Care, indirect work and travel together. It turns workloads into people, and is the "
        "length of a round.",
        default=480.0,
        minimum=1,
        maximum=1440,
    ),
    Number(
        "INDIRECT",
        "Records and meetings (% of care)",
        "Indirect work, which is added to every workload.",
        default=0.0,
        maximum=1000,
        advanced=True,
    ),
)

RULES = (
    Flag(
        "CONTIGUOUS",
        "Each district is in one piece",
        "Off, a district may be made of units that do not touch.",
        default=True,
    ),
    Number(
        "MAX_DISTANCE",
        "Longest distance in a district (km)",
        "No two units of a district are further apart than this by road: the straight line "
        "between their centres times the detour factor, or the km of a travel table.",
        optional=True,
        advanced=True,
    ),
    Number(
        "MAX_WORKLOAD",
        "Ceiling on workload (minutes)",
        "No district's care and travel over the period exceed this.",
        optional=True,
        advanced=True,
    ),
    Layer(
        "INCOMPATIBLE",
        "Units to keep apart",
        "A table with two unit ids a row, in the columns from_id and to_id or else the first two.",
        optional=True,
        advanced=True,
        all_fields=True,
        columns=("from_id", "to_id"),
    ),
    Field(
        "ZONE_FIELD",
        "Zone",
        "No district holds units of two zones, such as two language areas.",
        optional=True,
        advanced=True,
    ),
    Field(
        "GROUP_FIELD",
        "Group to keep together",
        "Units with the same value share a district. Those with none are free.",
        optional=True,
        advanced=True,
    ),
    Field(
        "FURTHER_FIELDS",
        "Further fields to balance",
        "Quantities such as the care of one profile or one kind of staff. Each is kept within its "
        "own tolerance, and summed on the districts.",
        optional=True,
        advanced=True,
        multiple=True,
    ),
    Text(
        "FURTHER_TOLERANCES",
        "Their tolerances (%)",
        "One for all further fields, or one for each in order, separated by commas.",
        default="10",
        advanced=True,
    ),
)

# The rules that name particular districts, and so need their number to be settled.
NAMED_DISTRICTS = (
    Field(
        "LOCK_FIELD",
        "Locked to district",
        "The number of the district, or the name of the team, that a unit must be in. Units with "
        "no value are free.",
        optional=True,
        advanced=True,
    ),
    Layer(
        "TEAMS",
        "Teams",
        "A table or point layer with one row a team, and any of the columns name, size (its share "
        "of the work, such as its nurses) and district (its number). A team's point, or the unit "
        "id in a column base, is a base that its district must contain.",
        optional=True,
        advanced=True,
        all_fields=True,
        columns=("name",),
        located=True,
    ),
    Field(
        "CURRENT_FIELD",
        "Current plan",
        "Today's district of each unit. The search starts from it, even if it is in pieces, "
        "districts keep their numbers, and units that move are marked.",
        optional=True,
        advanced=True,
    ),
    Number(
        "MAX_MOVED",
        "Most visits that change district (%)",
        "Caps the change from the current plan, for continuity of care.",
        maximum=100,
        optional=True,
        advanced=True,
    ),
)

SOLVING = (
    Choice(
        "SOLVER",
        "Solver",
        "Automatic searches, then proves the plan the best where that is quick. Exact spends "
        "longer on a proof or a bound. It can prove compact districts on about 100 units, "
        "without short borders or rounds from a base, and otherwise a plan on a few dozen.",
        default=0,
        advanced=True,
        options=("Automatic", "Local search", "Exact (CP-SAT)", "Dogan's four phases"),
    ),
    Field(
        "CITY_FIELD",
        "City, for Dogan's seeds",
        "For Dogan's four phases: units of different cities count as less compatible when each "
        "district's first unit is chosen. Unlike a zone, a city keeps no district from crossing.",
        optional=True,
        advanced=True,
    ),
    Number(
        "TIME_LIMIT",
        "Time limit (s; 0 for none)",
        "Seconds of solving. With 0 a fixed amount of work is done, so that the same input and "
        "seed give the same plan on any number of cores.",
        default=0.0,
        maximum=1e6,
        advanced=True,
    ),
    Number(
        "EFFORT",
        "Effort",
        "Multiplies the fixed amount of work: 0.1 for a quick look, 10 for a final plan.",
        default=1.0,
        minimum=0.001,
        maximum=1000,
        advanced=True,
    ),
    Number(
        "SEED",
        "Seed",
        "Another seed gives another search, and often another plan that is about as good.",
        default=0,
        maximum=2**31 - 1,
        whole=True,
        advanced=True,
    ),
)
