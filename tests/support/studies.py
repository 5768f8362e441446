"""A small uneven map, and a short way to run a study on it."""

import numpy as np

from support.maps import Run, grid

PLANS, UNITS = "OUTPUT_PLANS", "OUTPUT_UNITS"


def uneven(width=5, height=4, seed=0, **columns):
    """A grid whose loads are drawn at random."""
    loads = np.random.default_rng(seed).uniform(20, 200, width * height)
    return grid(width, height, load=loads, **columns)


def usual(algorithm, units):
    """Every output, and little effort."""
    own = {"years": {}, "stress": {"CARE_FIELD": "load", "DISTRICT_FIELD": "plan"}}
    outputs = dict.fromkeys((PLANS, UNITS, "REPORT"), True)
    return {"INPUT": units, "EFFORT": 0.02, **outputs, **own.get(algorithm, {"CARE_FIELD": "load"})}


def study(algorithm, units, **values):
    """Run a study with the `usual` values, and these."""
    return Run(algorithm, **usual(algorithm, units) | values)
