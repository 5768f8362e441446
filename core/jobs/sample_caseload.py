"""The sample map in districts, with made-up nurses and patients, as one file."""

from __future__ import annotations

from pathlib import Path

from .. import jobs
from ..interface.results import Result
from ..reading import Values
from ..reporter import Reporter
from ..sample import counties, write_layers
from .caseload import made_up_frames

_QUICK_PLAN = {"DISTRICTS": 6, "SOLVER": 1, "EFFORT": 0.02, "OUTPUT_UNITS": True}


def run(values: Values, reporter: Reporter) -> Result:
    units = counties()
    given = {"INPUT": units, "ID_FIELD": "county"}
    plan = jobs.run("design", {**given, "CARE_FIELD": "care_min", **_QUICK_PLAN})
    units["district"] = plan.layers["OUTPUT_UNITS"].columns[0].values
    nurses, patients = made_up_frames(
        {**given, "DISTRICT_FIELD": "district", "WEIGHT_FIELD": "elderly"}
    )
    write_layers(Path(values["PATH"]), counties=units, nurses=nurses, patients=patients)
    return Result()
