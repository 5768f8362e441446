"""The check that the nurses and the patients are not read from one sheet."""

from __future__ import annotations

from pathlib import Path

from ..common.errors import InputError
from ..common.files import is_same
from ..common.i18n import short_list, tr
from ..inputs.caseload.settings import AgencySettings
from ..inputs.tables.provenance import provenance


def check_two_tables(settings: AgencySettings) -> None:
    """Refuse one table as both, which is what a workbook's bare path may give."""
    one, other = provenance(settings.staff.nurses), provenance(settings.caseload.patients)
    if not (one.file and other.file and one.sheet == other.sheet):
        return
    if not is_same(path := Path(one.file), Path(other.file)):
        return
    words = tr("The nurses and the patients are both read from {table}.", table=one.name)
    advice = tr("Choose a table for each.")
    if others := [sheet for sheet in one.sheets if sheet != one.sheet]:
        advice = tr(
            "Its file has the sheets {sheets}. Choose one for each. In a command, write it in "
            "quotes, as {example}.",
            sheets=short_list(one.sheets, most=40),
            example=f'"{path.name}|layername={others[0]}"',
        )
    raise InputError(f"{words} {advice}")
