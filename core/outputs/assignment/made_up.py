"""A made-up caseload as the two tables that an assignment reads."""

from __future__ import annotations

import shapely

from ...common.i18n import tr
from ...inputs.caseload.ids import join_ids
from ...inputs.territory.scatter import scattered
from ...inputs.territory.territory import Territory
from ...interface.results import Column, OutputLayer, Result
from ...solvers.assignment.problem import NOBODY
from ...solvers.assignment.synthetic import SyntheticCaseload
from ...solvers.shared.arrays import Ints


def made_up_notice() -> str:
    """The sentence that goes wherever these people are shown."""
    return tr("These nurses and patients are made up. None is a real person.")


def made_up_result(
    made: SyntheticCaseload, territory: Territory, names: list[str], district: Ints, seed: int
) -> Result:
    """The nurses, and the patients at random points. `names` are those of the districts."""
    patients = made.problem.patients
    types = [made.problem.categories.types[k] for k in made.problem.nurses.type]
    ids = [f"{kind[0].upper()}{types[:k].count(kind) + 1:02}" for k, kind in enumerate(types)]
    own = [join_ids(territory.ids[unit] for unit in units) for units in made.own_units]
    nurses = [
        Column("nurse", "text", tr("Nurse"), ids),
        Column("type", "text", tr("Type"), types),
        Column("district", "text", tr("District"), [names[district[u[0]]] for u in made.own_units]),
        Column("units", "text", tr("Own units"), own),
        Column("fte", "float", tr("Share of full time"), [1.0] * len(ids)),
    ]
    current = [None if nurse == NOBODY else ids[nurse] for nurse in patients.current]
    arrivals = [f"2024-07-{day:02}" if day else None for day in made.arrival]
    people = [
        Column("patient", "text", tr("Patient"), [f"P{k + 1:04}" for k in range(len(patients))]),
        Column("category", "int", tr("Category"), (patients.category + 1).tolist()),
        Column("visits", "int", tr("Visits a month"), patients.visits.astype(int).tolist()),
        Column("unit", "text", tr("Unit"), [territory.ids[unit] for unit in patients.unit]),
        Column("nurse", "text", tr("Current nurse"), current),
        Column("arrival", "text", tr("Arrival"), arrivals),
    ]
    for columns in (nurses, people):
        columns.append(Column("made_up", "bool", tr("Made up"), [True] * len(columns[0].values)))
    points = scattered(territory.shapes, patients.unit, seed)
    shapes = shapely.to_wkb(points, hex=True).tolist()
    return Result(
        layers={
            "OUTPUT": OutputLayer(tr("Made-up patients"), people, "Point", shapes),
            "OUTPUT_NURSES": OutputLayer(tr("Made-up nurses"), nurses),
        }
    )
