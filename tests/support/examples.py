"""A small run of every public algorithm, on made-up squares."""

import pandas as pd
import shapely

from support.maps import grid, layer


def units():
    """Four squares in two zones, with the care of a later year."""
    return grid(4, zone=list("AABB"), later=[1.0, 1.0, 1.0, 1.0])


def examples():
    """By algorithm, the values of a run in which every output is wanted."""
    plan = {"INPUT": units(), "ID_FIELD": "name", "CARE_FIELD": "load", "TRAVEL": 0}
    places = {"INPUT": units(), "ID_FIELD": "name"}
    loose = {"TOLERANCE": 60, "MAX_WORSE": 500}
    road = shapely.LineString([(500 + 1000 * k, 500) for k in range(4)])
    nurses = {"nurse": ["m1", "m2"], "type": "manager", "district": ["A", "B"]}
    patients = {"patient": ["p1", "p2", "p3"], "category": 4, "visits": 5, "unit": "u1"}
    return {
        "design": plan | {"DISTRICTS": 2},
        "evaluate": plan | {"DISTRICT_FIELD": "zone"},
        "counts": plan | {"MAX_DISTRICTS": 5, "CURRENT_FIELD": "zone", "EFFORT": 0.1},
        "tradeoff": plan | {"DISTRICTS": 2, "TRAVEL": 3, "ALLOWANCES": "0,50", "EFFORT": 0.1},
        "years": places | {"DISTRICTS": 2, "CARE_FIELDS": "load;later", "EFFORT": 0.1},
        "stress": plan | {"DISTRICT_FIELD": "zone", "DRAWS": 20, "SOLVED_DRAWS": 1},
        "rounds": plan | {"DISTRICT_FIELD": "zone", "ROUTED_DAYS": 2},
        "alternatives": plan | {"DISTRICT_FIELD": "zone", "PLANS": 2, "EFFORT": 0.01} | loose,
        "compare": plan | {"DISTRICT_FIELD": "zone", "OTHER_FIELD": "name"},
        "neighbours": places,
        "demand": places | {"PROFILES": ["load", 2, 30, "nurse"]},
        "traveltimes": places | {"ROADS": layer([road])},
        "assign": places
        | {
            "DISTRICT_FIELD": "zone",
            "NURSES": pd.DataFrame(nurses),
            "PATIENTS": pd.DataFrame(patients),
        },
    }
