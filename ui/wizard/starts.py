"""What a planner starts from. It decides which questions the pages ask."""

from __future__ import annotations

from enum import IntEnum

from ...core.interface.parameters import Choice


class Start(IntEnum):
    """The numbers are the stored options of START."""

    MAP = 0
    DISTRICTS = 1
    PATIENTS = 2


START = Choice(
    "START",
    "What do you have?",
    "Each leads to a plan, and to maps for the teams.",
    default=Start.MAP,
    as_buttons=True,
    options=(
        "A map of communes, tracts or postcodes",
        "We already have districts",
        "I only have a list of patients",
    ),
)
