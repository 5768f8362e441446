"""Random numbers from a state that each task owns (Marsaglia's xorshift)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...compiled import inner

Dice = Any  # one unsigned 64-bit number, in an array

_13, _7, _17, _32 = (np.uint64(bits) for bits in (13, 7, 17, 32))


def new_dice(rng: np.random.Generator) -> Dice:
    return rng.integers(1, 2**63, 1, dtype=np.uint64)


@inner
def _roll(dice: Dice) -> Any:
    bits = dice[0]
    bits ^= bits << _13
    bits ^= bits >> _7
    bits ^= bits << _17
    dice[0] = bits
    return np.int64(bits >> _32)


@inner
def below(dice: Dice, count: int) -> int:
    return (_roll(dice) * count) >> 32


@inner
def fraction(dice: Dice) -> float:
    return (_roll(dice) + 0.5) / 2.0**32
