"""The algorithm that tests a plan on routed days."""

from dataclasses import replace

from . import model
from .demand import DEMAND
from .districts import COLOURS, EVALUATE, FOR_THE_REPORT, NOTES, PATIENT_LIST
from .parameters import Algorithm, FileOutput, LayerOutput, Number, Output, Returned
from .studies import SCHEDULER

_OF_DEMAND = {each.name: each for each in DEMAND.parameters}
_INPUT, _DISTRICT_FIELD, *_AS_EVALUATE = (
    each
    for each in EVALUATE.parameters
    if not isinstance(each, Output) and each not in (*FOR_THE_REPORT, *PATIENT_LIST, COLOURS)
)
_SEED = next(each for each in model.SOLVING if each.name == "SEED")
_SHARED = ("MAX_DEVIATION", "TRAVEL_MIN", "DRIVING_FACTOR")

ROUNDS = Algorithm(
    "rounds",
    "Test the plan on the road",
    "Makes up days of visits in each district, and finds short rounds that make them within the "
    "working day. It shows their travel beside the estimate, and whether the plan stays balanced. "
    "This checks a plan: it is no schedule for your staff.\n"
    "Whatever the travel estimate, routed travel counts the trips from the base, the detour or a "
    "travel-time table, and parking and walking.",
    (
        _INPUT,
        _DISTRICT_FIELD,
        *_AS_EVALUATE,
        replace(
            _OF_DEMAND["PATIENTS"],
            label="Patients",
            help="Each unit's visits are then made at its patients. Left empty, they are anywhere "
            "in the unit. No output shows a patient's home.",
        ),
        *(_OF_DEMAND[name] for name in ("PATIENT_FIELD", "PATIENT_VISITS_FIELD", "PATIENT_SNAP")),
        Number(
            "ROUTED_DAYS",
            "Days to route",
            "In each district. Left empty, enough for steady figures: from 2 in a large district "
            "to 60 in a small one.",
            optional=True,
            minimum=1,
            maximum=1000,
            whole=True,
        ),
        replace(_SEED, help="Another seed gives other days."),
        replace(
            SCHEDULER,
            help="Left empty, or with patients' points, this computer does it all. If your "
            "administrator has joined several with the program Dask, and you trust them, give the "
            "address of its scheduler, such as tcp://host:8786. It is sent the minutes of made-up "
            "visits and between them.",
        ),
        NOTES,
        LayerOutput(
            "OUTPUT_ROUTES",
            "Rounds of one day",
            "One line a round, through made-up visits.",
            geometry="line",
            optional=True,
        ),
        LayerOutput(
            "OUTPUT",
            "Districts on the road",
            "One feature a district, with its routed travel beside the estimate.",
        ),
        FileOutput(
            "REPORT",
            "Report",
            "One HTML page with the conclusion, the travel, the balance and the map of one day.",
            optional=True,
        ),
    ),
    (
        Returned("ROUTED_DEVIATION", "Largest deviation from the target when routed (%)"),
        Returned("ROUTED_MIN", "Routed travel of all districts (minutes)"),
        *(each for each in EVALUATE.returned if each.name in _SHARED),
        Returned("UNFINISHED", "Days that were stopped before they were routed"),
    ),
    keeps_finished=True,
)
