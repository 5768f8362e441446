"""The colours of the nurses, and of what a run did with each patient."""

from __future__ import annotations

import colorsys

import numpy as np

from ...common.i18n import tr
from ...interface.results import Shade
from ..colours import PALETTE
from .record import Assignment

# The values of the field `change`.
NEW, CHANGED, KEPT, COVER = "new", "changed", "kept", "cover"

_GOLDEN_ANGLE = 0.382  # of a turn
_LIGHTNESS, _SATURATION = (0.45, 0.7, 0.3), 0.8


def nurse_shades(assignment: Assignment) -> list[Shade]:
    """A colour for each nurse, and black for any surplus team.

    Past the palette, hues follow the golden angle.
    """
    ids, colours = assignment.agency.staff.ids, list(PALETTE)
    if len(ids) > len(colours):
        tones = [(k * _GOLDEN_ANGLE % 1, _LIGHTNESS[k % 3], _SATURATION) for k in range(len(ids))]
        rgb = np.rint(np.array([colorsys.hls_to_rgb(*tone) for tone in tones]) * 255)
        colours = [f"#{bytes(row.astype(np.uint8)).hex()}" for row in rgb]
    pairs = zip(assignment.holders, [*colours[: len(ids)], "#000000"], strict=False)
    return [Shade(key, assignment.title(key), colour) for key, colour in pairs]


def change_shades() -> list[Shade]:
    """The words and the colour for each value of the field `change`."""
    return [
        Shade(NEW, tr("New"), PALETTE[4]),
        Shade(CHANGED, tr("Changes nurse"), PALETTE[5]),
        Shade(COVER, tr("Cover for an absence"), PALETTE[1]),
        Shade(KEPT, tr("Keeps her nurse"), "#dddddd"),
    ]
