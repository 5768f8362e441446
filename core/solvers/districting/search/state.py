"""A plan in the course of a search, with everything that is kept up to date beside it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.arrays import Floats, Ints, Records
from ...shared.random_generator import RandomState
from .model import Model, record, table

DISTRICT = record(
    # Sums of the nodes' fields; `moved` is the stake of those that are away from home.
    f8="fixed_min visits area_km2 weight moment_x moment_y moment_z moment_squared care_min moved "
    # Sums over pairs of nodes, and what else needs a scan of the members.
    "between_min long_trips too_far trip_min spread "
    # What follows from those. `pressure` is the price of leaving the tolerance.
    "workload_min cost pressure "
    # What a stand-in for the travel model missed of the workload, when that was last known.
    "offset_min",
    i4="members first side",
    b1="open trip_is_stale",
)
SLOT = record(
    f8="nearest_min pull subtree_min",
    # The district's list of members, then scratch for walks through the graph.
    i4="next previous mark leader pending parent",
)
TOTALS = record(f8="cut faults moved travel_min mean_min", i8="work tried", i4="borders stamp")
FLIP = record(i4="node source target")


class State(NamedTuple):
    """Districts that are not `open` lie outside the model, and keep the figures they were given."""

    plan: Ints
    slots: Records
    districts: Records
    further: Floats  # (districts, fields)
    totals: Records  # one record
    borders: Ints  # the edges between two districts, in `totals.borders` places
    border_place: Ints  # each edge's place among them, or -1
    flips: Records  # the move being tried
    touched: Ints  # the districts that it changes,
    saved: Records  # and what they were before
    queue: Ints
    tour_table: Floats
    random_state: RandomState


def new_state(
    model: Model, plan: Ints, random_state: RandomState, around: State | None = None
) -> State:
    """`around` is the state of a larger model, from which the closed districts are taken."""
    nodes, edges, count = len(model.nodes), len(model.links.edges), len(model.teams)
    districts = table(count, DISTRICT) if around is None else around.districts.copy()
    further = np.zeros((count, model.further.shape[1])) if around is None else around.further.copy()
    districts.open = np.bincount(plan, minlength=count) > 0 if around else True
    stops = nodes if model.spec[0].travel == TravelModel.TOUR else 0
    return State(
        plan=plan.astype(np.int64),
        slots=table(nodes, SLOT),
        districts=districts,
        further=further,
        totals=table(1, TOTALS),
        borders=np.empty(edges, np.int64),
        border_place=np.empty(edges, np.int64),
        flips=table(nodes + 1, FLIP),
        touched=np.empty(count, np.int64),
        saved=table(count + 1, DISTRICT),
        queue=np.empty(nodes + 2 * edges + 1, np.int64),
        tour_table=np.empty((stops, stops)),
        random_state=random_state,
    )
