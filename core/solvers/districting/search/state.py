"""A plan in the course of a search, with everything that is kept up to date beside it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....common.travel_models import TravelModel
from ...shared.arrays import Floats, Ints, Records
from ...shared.random_generator import RandomState
from ..tour import MOST_STOPS
from .problem_data import SUMS, ProblemData, record, table

DISTRICT = record(
    # `moved` is the weight of its nodes whose current district is another.
    f8=f"{SUMS} moved "
    # Sums over pairs of nodes, and what else needs a scan of the members: see pairs.py.
    "between_min long_trips too_far trip_min spread centre_spread "
    # What follows from those. `cost` is its part of the energy.
    "workload_min cost band_penalty price "
    # What a surrogate for the travel estimate missed of the workload, when that was last known.
    "offset_min",
    # `first` heads its list of members. `side` is where it last lay: over the band (1), or under.
    i4="members first side",
    b1="open trip_is_stale",
)
# A district's total of a further field, with a band as for its workload: see bands.py.
FURTHER = record(f8="amount band_penalty price per_amount", i4="side")
NODE_STATE = record(
    f8="nearest_min spread_as_centre subtree_min",
    # The district's list of members, then scratch for walks through the graph.
    i4="next previous mark leader pending parent",
)
TOTALS = record(
    # `violations` counts broken locks, groups and pairs to keep apart.
    f8="cut violations moved travel_min mean_min",
    # `work` stands for time, so that runs repeat: each step adds about its cost in simple moves.
    # ReCom is next due at `next_recom`, and `unseen` moves were made since the plan was ranked.
    i8="work tried next_recom unseen",
    # A node is visited in the walk at hand if its `mark` equals `stamp`.
    i4="borders stamp",
)
FLIP = record(i4="node source target")  # one node's change of district


class PlanState(NamedTuple):
    """A plan and its running figures, which the kernels change in place.

    Districts that are not `open` lie outside the part of the map at hand, and keep the figures that
    they were given.
    """

    plan: Ints
    nodes: Records
    districts: Records
    further: Records  # (districts, fields)
    totals: Records  # one record
    borders: Ints  # the edges between two districts, in `totals.borders` places
    border_place: Ints  # each edge's place among them, or -1
    flips: Records  # the move being tried
    touched: Ints  # the districts that it changes,
    saved: Records  # and what they were before
    queue: Ints  # scratch
    tour_table: Floats  # scratch
    random_state: RandomState


def new_state(
    data: ProblemData, plan: Ints, random_state: RandomState, around: PlanState | None = None
) -> PlanState:
    """The state of a plan, whose figures wait for `recompute`.

    `around` is the state of a larger part of the map, from which the closed districts are taken.
    """
    nodes, edges, count = len(data.nodes), len(data.links.edges), len(data.teams)
    districts = table(count, DISTRICT) if around is None else around.districts.copy()
    fields = data.further.shape[1]
    further = table((count, fields), FURTHER) if around is None else around.further.copy()
    districts.open = np.bincount(plan, minlength=count) > 0 if around else True
    stops = min(nodes, MOST_STOPS) if data.spec[0].travel == TravelModel.TOUR else 0
    return PlanState(
        plan=plan.astype(np.int64),
        nodes=table(nodes, NODE_STATE),
        districts=districts,
        further=further,
        totals=table(1, TOTALS),
        borders=np.empty(edges, np.int64),
        border_place=np.empty(edges, np.int64),
        flips=table(nodes + 1, FLIP),
        touched=np.empty(count, np.int64),
        saved=table(count + 1, DISTRICT),
        queue=np.empty(nodes + max(2 * edges, stops) + 1, np.int64),
        tour_table=np.empty((stops, stops)),
        random_state=random_state,
    )
