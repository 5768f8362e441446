"""Random numbers from a state that each task owns (Marsaglia's xorshift)."""

from __future__ import annotations

from typing import Any

import numpy as np

from .compiled import inner

RandomState = Any  # one unsigned 64-bit number, in an array

_13, _7, _17, _32 = (np.uint64(bits) for bits in (13, 7, 17, 32))  # shifts must be unsigned too


def new_random_state(rng: np.random.Generator) -> RandomState:
    """A kernel's generator, seeded from NumPy's. Its state is never 0."""
    return rng.integers(1, 2**63, 1, dtype=np.uint64)


@inner
def _next_bits(random_state: RandomState) -> Any:
    bits = random_state[0]
    bits ^= bits << _13
    bits ^= bits >> _7
    bits ^= bits << _17
    random_state[0] = bits
    return np.int64(bits >> _32)


@inner
def random_int(random_state: RandomState, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return (_next_bits(random_state) * count) >> 32


@inner
def random_uniform(random_state: RandomState) -> float:
    """A number strictly between 0 and 1."""
    return (_next_bits(random_state) + 0.5) / 2.0**32
