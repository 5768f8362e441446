"""What the wizard says of the nurses and patients, by the readers that a run will use."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from ..common.errors import InputError
from ..common.i18n import short_list, tr, trn
from ..common.reporter import Reporter
from ..inputs.caseload.agency import Agency, read_agency
from ..inputs.caseload.columns import with_usual_names
from ..inputs.caseload.ground import read_ground, with_points
from ..inputs.caseload.headings import with_columns
from ..inputs.caseload.roster import read_roster
from ..inputs.caseload.settings import AgencySettings
from ..inputs.tables.frames import own_columns
from ..interface.parameters import Values
from ..interface.results import Result
from .two_tables import check_two_tables


def run(values: Values, reporter: Reporter) -> Result:
    """Count the nurses and the patients, or give the REFUSAL that a run would end in.

    Either way the wizard gets each table's headings, the columns that are USED, what is ASSUMED
    and the ROSTER, since it is with those that the user mends what is wrong.
    """
    settings = AgencySettings.of(values)
    check_two_tables(settings)
    found: dict[str, Any] = {name: own_columns(values[name]) for name in ("NURSES", "PATIENTS")}
    on_files = len(reporter.guesses)
    try:
        agency = read_agency(settings, reporter, on_the_map=Reporter())
        settings, found["FINDING"] = agency.settings, _finding(agency)
    except InputError as error:
        settings, found["REFUSAL"] = _with_columns(settings), str(error)
    found["ASSUMED"] = reporter.guesses[on_files:] + reporter.guesses[:on_files]  # weightiest first
    used = settings.staff.columns | settings.caseload.columns
    found["USED"] = {field.upper(): column for field, column in used.items()}
    with suppress(InputError):
        roster = read_roster(settings.staff, Reporter())
        found["ROSTER"] = list(zip(roster.ids, roster.names, strict=True))
    return Result(values=found)


def _with_columns(settings: AgencySettings) -> AgencySettings:
    """The settings with the columns that can be found, in tables that cannot be read whole."""
    quiet = Reporter()
    with suppress(InputError):
        located = with_points(settings, quiet)
        return with_columns(located, read_ground(located, quiet, quiet))
    return with_usual_names(settings) if settings.guess_columns else settings


def _finding(agency: Agency) -> str:
    staff, caseload = agency.staff, agency.caseload
    nurses = trn("{count:,} nurse", "{count:,} nurses", len(staff.ids))
    patients = trn("{count:,} patient", "{count:,} patients", len(caseload.ids))
    words = trn(
        "{nurses} and {patients}, of whom {count:,} has no nurse yet.",
        "{nurses} and {patients}, of whom {count:,} have no nurse yet.",
        caseload.usual.count(""),
        nurses=nurses,
        patients=patients,
    )
    if agency.settings.by_minutes:
        words += " " + tr(
            "A week has {care:,.0f} hours of care before travel, and {hours:,.0f} hours of "
            "contract.",
            care=caseload.care.minutes.sum() / 60,
            hours=staff.contracts.hours.sum(),
        )
    if staff.absent:
        words += " " + tr("Absent: {nurses}.", nurses=short_list(staff.absent))
    return words
