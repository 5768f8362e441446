"""The sample map in districts, with made-up nurses and patients, as one file."""

from __future__ import annotations

from pathlib import Path

from ..common.reporter import Reporter
from ..interface.parameters import Values
from ..interface.results import Result
from .caseload import made_up_frames
from .dispatch import run_job
from .georgia import counties, write_layers

_QUICK_PLAN = {"DISTRICTS": 6, "SOLVER": 1, "EFFORT": 0.02, "OUTPUT_UNITS": True}


def run(values: Values, reporter: Reporter) -> Result:
    units = counties()
    given = {"INPUT": units, "ID_FIELD": "county"}
    plan = run_job("design", {**given, "CARE_FIELD": "care_min", **_QUICK_PLAN})
    units["district"] = plan.layers["OUTPUT_UNITS"].columns[0].values
    nurses, patients = made_up_frames(
        {**given, "DISTRICT_FIELD": "district", "WEIGHT_FIELD": "elderly"}
    )
    write_layers(Path(values["PATH"]), counties=units, nurses=nurses, patients=patients)
    return Result()
