"""Each preset against the best of all plans, by its paper's formulas written out again here."""

from itertools import combinations, pairwise, product
from math import sqrt

import pytest
import shapely

from support.maps import design, evaluate, layer

# Seven units in a row, 1 km high. No two of the models have the same optimum on them.
BORDERS_KM = [0, 2, 3, 6, 7, 11, 13, 14]
CARE_MIN = [230, 90, 400, 310, 170, 140, 260]
VISITS = [8, 3, 5, 4, 14, 9, 11]
AREA_KM2 = [east - west for west, east in pairwise(BORDERS_KM)]
CENTRE_KM = [(west + east) / 2 for west, east in pairwise(BORDERS_KM)]

# What the user sets. Each preset replaces some of these, and must leave the others.
SPEED, DETOUR, BETA, ALLOWANCE, TOLERANCE, MAX_DISTANCE = 30, 1.5, 0.2, 0.4, 0.15, 16
SETTINGS = {
    "VISITS_FIELD": "visits",
    "OVERSIZE": False,
    "GOAL": 7,
    "TRAVEL": 5,
    "SPEED": SPEED,
    "DETOUR": DETOUR,
    "BALANCE_WEIGHT": BETA,
    "ALLOWANCE": 100 * ALLOWANCE,
    "TOLERANCE": 100 * TOLERANCE,
}


def districts_of(labels):
    return [[unit for unit, own in enumerate(labels) if own == label] for label in set(labels)]


LABELS = product(range(3), repeat=len(CARE_MIN))
PLANS = [districts_of(each) for each in LABELS if list(dict.fromkeys(each)) == [0, 1, 2]]


def minutes(one, other, speed=SPEED, detour=DETOUR):
    return abs(CENTRE_KM[one] - CENTRE_KM[other]) * detour * 60 / speed


def total(amounts, district):
    return sum(amounts[unit] for unit in district)


def workloads(plan, travel=lambda district: 0):
    return [total(CARE_MIN, district) + travel(district) for district in plan]


def deviations(loads):
    return [abs(load - sum(loads) / len(loads)) for load in loads]


def longest_trip(plan):
    return max(minutes(district[0], district[-1]) for district in plan)


def is_contiguous(plan):
    return all(district[-1] - district[0] == len(district) - 1 for district in plan)


# Each model gives a plan's objective, or None if the plan is not allowed.


def benzarti_1(plan):
    longest_km = longest_trip(plan) * SPEED / 60
    return max(deviations(workloads(plan))) if longest_km <= MAX_DISTANCE else None


def benzarti_2(plan):
    return BETA * max(deviations(workloads(plan))) + (1 - BETA) * longest_trip(plan)


def benzarti_3(plan):
    balanced = max(deviations(workloads(plan))) <= TOLERANCE * sum(CARE_MIN) / 3
    return longest_trip(plan) if balanced else None


def ozturk(plan):
    return max(workloads(plan)) - min(workloads(plan))


def tour(district):
    return 0.75 * sqrt(total(AREA_KM2, district) * total(VISITS, district)) * 60 / 50


def tours_and_nearest_units(district):
    return sum(
        tour([unit]) + min((minutes(unit, k, speed=50) for k in district if k != unit), default=0)
        for unit in district
    )


def dogan_1(plan, travel=tour):
    loads = workloads(plan, travel)
    return max(loads) - min(loads) if is_contiguous(plan) else None


def dogan_2(plan):
    return dogan_1(plan, tours_and_nearest_units)


def between_pairs(district):
    return sum(VISITS[i] * minutes(i, k, 40, 1.302) for i, k in combinations(district, 2))


LEAST_TRAVEL = min(sum(map(between_pairs, plan)) for plan in PLANS)


def gutierrez(plan):
    allowed = sum(map(between_pairs, plan)) <= (1 + ALLOWANCE) * LEAST_TRAVEL
    return sum(deviations(workloads(plan, between_pairs))) if allowed else None


MODELS = [benzarti_1, benzarti_2, benzarti_3, ozturk, dogan_1, dogan_2, gutierrez]


def optimum(model, plans=PLANS):
    return min((value for value in map(model, plans) if value is not None), default=None)


def test_the_map_tells_the_models_apart():
    assert len({round(optimum(model), 2) for model in MODELS}) == len(MODELS)
    whole = list(filter(is_contiguous, PLANS))
    for model in (benzarti_1, benzarti_2, benzarti_3, ozturk, gutierrez):
        assert optimum(model, whole) != optimum(model), model.__name__


@pytest.mark.parametrize(("preset", "model"), list(enumerate(MODELS, 1)))
def test_a_preset_reaches_the_optimum_of_its_papers_model(preset, model):
    shapes = [shapely.box(1000 * west, 0, 1000 * east, 1000) for west, east in pairwise(BORDERS_KM)]
    units = layer(shapes, load=CARE_MIN, visits=VISITS)
    values = SETTINGS | {"PRESET": preset, "CONTIGUOUS": model not in (dogan_1, dogan_2)}
    if model is benzarti_1:
        values["MAX_DISTANCE"] = MAX_DISTANCE
    made = design(units, DISTRICTS=3, **values)
    assert model(districts_of(made.plan)) == pytest.approx(optimum(model))
    assert made["OBJECTIVE"] == pytest.approx(optimum(model), rel=1e-5)
    judged = evaluate(units.assign(plan=made.plan), **values)
    assert (judged["OBJECTIVE"], judged["BREACHES"]) == (made["OBJECTIVE"], 0)
