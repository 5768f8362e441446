"""The nurses' hours: those of their contracts, and the most that they may be given."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.periods import WEEK, days_in, weeks_in
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats
from ..tables import fields
from ..tables.numbers import is_number
from ..tables.provenance import name_of
from .ids import named
from .settings import NurseSettings

_LEAST_SHARE, _MOST_SHARE = 0.01, 2  # of full time
_LONGEST_WEEK_HOURS = 48
_HOURS_IN_A_WEEK = 168
# 37:30, 37h30, and a spreadsheet's "1 day, 13:30:00".
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+) ?[:hu] ?([0-5]\d)(?::00)?", re.IGNORECASE)
_UNIT = re.compile(r"(?<=\d) ?(h|hrs?|hours?|heures?|horas?|u|uur|std)\.?$", re.IGNORECASE)


class Contracts(NamedTuple):
    """What each row of the table works in a week."""

    shares: Floats  # of full time
    hours: Floats
    max_hours: Floats  # infinite for none


def read_contracts(
    table: pd.DataFrame, ids: list[str], settings: NurseSettings, reporter: Reporter
) -> Contracts:
    """Each row's hours: its own, or else its share of full time."""
    shares, full_time = (
        _shares(table, settings.nurse_fte_field, ids, reporter),
        settings.full_time_hours,
    )
    hours = _hours(table, settings.nurse_hours_field, ids, reporter)
    most = _hours(table, settings.nurse_max_hours_field, ids, reporter)
    if (capped := np.isnan(hours) & (most > 0) & (most < shares * full_time)).any():
        hours[capped] = most[capped]
        reporter.guess(
            tr(
                "No contract hours are given for {nurses}, so {field} counts as those.",
                nurses=named(ids, capped),
                field=settings.nurse_max_hours_field,
            )
        )
    if (unknown := np.isnan(hours)).any() and not settings.nurse_hours_field:
        reporter.guess(
            tr(
                "{table} gives no hours, so a full-time week counts as {hours:g} hours "
                "(FULL_TIME_HOURS).",
                table=name_of(table),
                hours=full_time,
            )
        )
    elif unknown.any():
        reporter.warn(
            tr(
                "{field} is empty for {nurses}, so a full-time week counts as {hours:g} hours "
                "there (FULL_TIME_HOURS).",
                field=settings.nurse_hours_field,
                nurses=named(ids, unknown),
                hours=full_time,
            )
        )
    if (idle := hours == 0).any():
        raise InputError(
            tr(
                "{field} is 0 for {nurses}. Give the hours that she usually works, or name her as "
                "absent (ABSENT).",
                field=settings.nurse_hours_field,
                nurses=named(ids, idle),
            )
        )
    hours = np.where(unknown, shares * full_time, hours)
    return Contracts(shares, hours, np.where(np.isnan(most), np.inf, most))


def _shares(table: pd.DataFrame, field: str | None, ids: list[str], reporter: Reporter) -> Floats:
    """Each row's share of full time."""
    if not field:
        return np.ones(len(ids))
    shares = fields.amounts_or(1.0, table, field, ids, reporter)
    plain = ~fields.in_percent(table, field) & (np.array(fields.texts(table, field)) != "")
    if plain.any() and shares[plain].min() > _MOST_SHARE and _is_percent(field, shares[plain]):
        shares[plain] /= 100
        reporter.guess(tr("{field} is read as per cent of full time.", field=field))
    if (wrong := (shares < _LEAST_SHARE) | (shares > _MOST_SHARE)).any():
        raise InputError(
            tr(
                "{field} must be a share of full time from 0.01 to 2, such as 0.8 or 80 %, but is "
                "not for {nurses}. Leave out a nurse who is not working.",
                field=field,
                nurses=named(ids, wrong),
            )
        )
    return shares


def holds_hours(cells: list[str]) -> bool:
    """Whether most of these cells are figures that could be hours."""
    return 2 * sum(is_number(str(_as_number(cell))) for cell in cells) > len(cells)


def holds_shares(cells: list[str]) -> bool:
    """Whether these cells are shares of full time: fractions, or per cent."""
    pattern = r"\d+([.,]\d+)?" if "100" in cells else r"0[.,]\d+|1([.,]0+)?|[\d.,]+ ?%"
    return bool(cells) and all(re.fullmatch(pattern, cell) for cell in cells)


def _hours(table: pd.DataFrame, field: str | None, ids: list[str], reporter: Reporter) -> Floats:
    """A column as hours a week, with NaN for an empty cell."""
    if not field:
        return np.full(len(ids), np.nan)
    plain = table.copy(deep=False)
    plain[field] = table[field].astype(object).map(_as_number)
    hours = fields.amounts(plain, field, ids, empty=0.0)
    hours[np.array(fields.texts(table, field)) == ""] = np.nan
    if (weeks := weeks_in(days_in(field) or WEEK)) != 1:
        reporter.guess(
            tr(
                "By its heading, {field} is for {weeks:.3g} weeks. It is turned into a week's.",
                field=field,
                weeks=weeks,
            )
        )
    if (wrong := hours / weeks > _HOURS_IN_A_WEEK).any() or fields.in_percent(table, field).any():
        raise InputError(
            tr(
                "In {table}, {field} must be the hours of a week, but is not for {nurses}.",
                table=name_of(table),
                field=field,
                nurses=short_list(
                    fields.with_rows(table, ids, wrong | fields.in_percent(table, field))
                ),
            )
        )
    return hours / weeks


def _as_number(cell: object) -> object:
    """A time such as 37:30 as hours, and "37.5 h" without its unit. Other cells stay."""
    text = fields.text_of(cell)
    if clock := _CLOCK.fullmatch(text):
        return 24 * int(clock[1] or 0) + int(clock[2]) + int(clock[3]) / 60
    return _UNIT.sub("", text) if _UNIT.search(text) else cell


def _is_percent(field: str, numbers: Floats) -> bool:
    """Whether numbers too large for shares are per cent.

    Without the sign in its name, a column that goes up to 40 or 76 is likely to hold hours.
    """
    return "%" in field or (numbers.max() > _LONGEST_WEEK_HOURS and numbers.max() % 5 == 0)
