"""The sample map in districts, with made-up nurses and patients, as one file."""

from __future__ import annotations

from pathlib import Path

from ..common.reporter import Reporter
from ..interface.districts import DESIGN
from ..interface.parameters import Values
from ..interface.results import Result
from . import design
from .caseload import made_up_frames
from .sample_map import counties, write_layers
from .values import checked

_QUICK_PLAN = {
    "CARE_FIELD": "care_min",
    "DISTRICTS": 6,
    "SOLVER": 1,
    "EFFORT": 0.02,
    "OUTPUT_UNITS": True,
}


def run(values: Values, reporter: Reporter) -> Result:
    """Write the counties, the nurses and the patients to the GeoPackage at PATH."""
    units = counties().filter(["county", "elderly", "care_min", "geometry"])
    given = {"INPUT": units, "ID_FIELD": "county"}
    plan = design.run(checked(DESIGN, {**given, **_QUICK_PLAN}), Reporter())
    units["district"] = plan.layers["OUTPUT_UNITS"].columns[0].values
    nurses, patients = made_up_frames(
        {**given, "DISTRICT_FIELD": "district", "WEIGHT_FIELD": "elderly"}
    )
    write_layers(Path(values["PATH"]), counties=units, nurses=nurses, patients=patients)
    return Result()
