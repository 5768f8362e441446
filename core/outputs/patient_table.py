"""Each patient's team, with nothing that tells where in its district a home is."""

from __future__ import annotations

from ..common.i18n import tr
from ..inputs.demand.listed import ListedPatients
from ..inputs.problem.roster import Roster
from ..interface.results import Column
from ..solvers.shared.arrays import Ints


def patient_columns(patients: ListedPatients, roster: Roster, plan: Ints) -> list[Column]:
    """Every row of the list, in its own order: any other might show who are neighbours."""
    if patients.ids is not None:
        who = Column("patient", "text", tr("Patient"), patients.ids)
    else:
        heading = tr("Row in your file") if patients.is_file else tr("Feature id")
        who = Column("row", "int", heading, patients.rows)
    titles = [roster.title(j) for j in range(len(roster))]
    teams = [titles[plan[unit]] if unit >= 0 else None for unit in patients.units.tolist()]
    columns = [who, Column("team", "text", tr("Team"), teams)]
    if None in teams:
        why = {True: tr("Outside the map"), False: tr("No usable coordinates")}
        rows = zip(teams, patients.has_place.tolist(), strict=True)
        reasons = [None if team else why[has_place] for team, has_place in rows]
        columns.append(Column("reason", "text", tr("Why no team"), reasons))
    return columns
