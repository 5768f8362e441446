"""Keeping neighbours in different colours while a plan is edited."""

from __future__ import annotations

import numpy as np

from ...interface.messages import Colouring
from ...outputs.colours import PALETTE, colours_for
from ...outputs.shades import neighbours_in
from .draft import Draft


def colouring(draft: Draft, touched: list[list[int]] | None) -> Colouring:
    """New colours for the later of any two districts of one colour that have come to touch.

    Two that `touched` already, or whose colour is not the palette's, are as the user wants them.
    """
    roster = draft.case.roster
    pairs = neighbours_in(*draft.now)
    pairs = np.unique(np.sort(pairs[pairs[:, 0] != pairs[:, 1]]), axis=0)
    colours = [roster.colours.get(number, "") for number in roster.numbers]
    wanted = {j: colour for j, colour in enumerate(colours) if colour in PALETTE}
    known = {frozenset(pair) for pair in (pairs.tolist() if touched is None else touched)}
    yielding = [
        b
        for a, b in pairs.tolist()
        if a in wanted and colours[a] == colours[b] and frozenset((a, b)) not in known
    ]
    new = {}
    if yielding:
        staying = {j: colour for j, colour in wanted.items() if j not in yielding}
        around = pairs[np.isin(pairs, yielding).any(axis=1)]
        chosen = colours_for(len(roster), around, staying, list(staying.values()))
        new = {roster.numbers[j]: chosen[j] for j in wanted if chosen[j] != colours[j]}
    return {"touching": pairs.tolist(), "colours": list(new.items())}
