"""The colours of the nurses, and of what a run did with each patient."""

from __future__ import annotations

import colorsys

import numpy as np

from ...common.i18n import tr
from ...inputs.caseload.ids import natural_order
from ...interface.results import Shade
from ..colours import PALETTE
from .record import Assignment

# The values of the field `change`.
NEW, CHANGED, KEPT, COVER, BACK = "new", "changed", "kept", "cover", "back"

_SURPLUS = "#8e24aa"  # unlike the palette, and seen on a dark ground too
_GOLDEN_ANGLE = 0.382  # of a turn
_LIGHTNESS, _SATURATION = (0.45, 0.7, 0.3), 0.8


def nurse_shades(assignment: Assignment) -> list[Shade]:
    """A colour for each nurse, and one for any surplus team.

    It goes by her place among all nurses, so that an absence changes none. Past the palette,
    hues follow the golden angle.
    """
    staff, colours = assignment.agency.staff, list(PALETTE)
    ids = [staff.roster.ids[row] for row in natural_order(staff.roster.ids)]
    if len(ids) > len(colours):
        tones = [(k * _GOLDEN_ANGLE % 1, _LIGHTNESS[k % 3], _SATURATION) for k in range(len(ids))]
        rgb = np.rint(np.array([colorsys.hls_to_rgb(*tone) for tone in tones]) * 255)
        colours = [f"#{bytes(row.astype(np.uint8)).hex()}" for row in rgb]
    hers = dict(zip(ids, colours, strict=False))
    pairs = zip(assignment.holders, [*(hers[key] for key in staff.ids), _SURPLUS], strict=False)
    return [Shade(key, assignment.title(key), colour) for key, colour in pairs]


def change_shades() -> list[Shade]:
    """The words and the colour for each value of the field `change`."""
    return [
        Shade(NEW, tr("New"), PALETTE[4]),
        Shade(CHANGED, tr("Changes nurse"), PALETTE[5]),
        Shade(COVER, tr("Cover for an absence"), PALETTE[1]),
        Shade(BACK, tr("Back with their nurse"), PALETTE[2]),
        Shade(KEPT, tr("Keeps her nurse"), "#dddddd"),
    ]
