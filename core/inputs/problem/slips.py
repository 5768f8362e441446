"""What looks like a mistake in the field of today's districts."""

from __future__ import annotations

from difflib import get_close_matches

import numpy as np

from ...common.i18n import short_list, tr
from .case import Case
from .current_plan import current_plan

_SMALL = 0.25  # of the usual district's units, or of its care
_ALIKE = 0.8  # the share of their letters that two spellings of one name have in common
_MOST_TINY = 2  # more tiny districts are how the map is, and no slips


def slips_in_words(case: Case) -> list[str]:
    """A sentence for each district that may be a typing error, and one on units that have none."""
    if (before := current_plan(case)) is None:
        return []
    (then, today), names = before, case.problem.units.names
    roster, field = then.roster, case.current_field
    real = np.flatnonzero(roster.numbers)
    sizes, care = np.bincount(today.plan)[real], today.care_min[real] / today.problem.shares[real]
    is_small = sizes <= _SMALL * np.median(sizes)
    others = {_letters(roster.names[j]): roster.title(j) for j in real[~is_small]}
    found, tiny = [], []
    for j in real[is_small]:
        units = short_list(names[unit] for unit in today.members[j])
        facts = {"district": roster.title(j), "field": field, "units": units}
        own = _letters(roster.names[j])  # "Team 1" is no misspelling of "Team 2"
        if own not in others and (alike := get_close_matches(own, others, 1, _ALIKE)):
            text = tr(
                "Is {district} in {field} a slip for {other}? It holds only {units}.",
                other=others[alike[0]],
                **facts,
            )
            found.append(text)
        elif care[j] < _SMALL * np.median(care):
            tiny.append(tr("Is {district} in {field} a slip? It holds only {units}.", **facts))
    if len(tiny) <= _MOST_TINY:
        found += tiny
    if len(real) < len(roster):
        units = short_list(names[unit] for unit in today.members[-1])
        found.append(tr("{field} gives no district for {units}.", field=field, units=units))
    return found


def _letters(name: str) -> str:
    return "".join(each for each in name.casefold() if not each.isdecimal())
