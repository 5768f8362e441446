"""Care in the years to come: by growth, by population, or by visits regressed on population."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import aligned, short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats
from ..tables import fields
from ..tables.columns import required_column
from ..tables.provenance import name_of
from .census import Census
from .needs import Needs
from .settings import ForecastSettings, names_in

MOST_YEARS = 100

_YEAR = r"(?<!\d)(?:19|2[01])\d\d(?!\d)"
_FASTEST_GROWTH = 10  # 1,000 % a year
_SUSPECT_GROWTH = 0.002  # if no unit changes more, the column may hold fractions and not per cent
_GOOD_CORRELATION = 0.7  # of visits with population; a weaker one is warned of


class Forecast(NamedTuple):
    """Each unit's care in the years to come."""

    care_min: dict[int, Floats]  # by year
    correlation: float | None = None  # of past visits with population


class Trend(NamedTuple):
    """The least-squares line of visits on population, and the population of the years ahead."""

    slope: float
    intercept: float
    correlation: float
    population: dict[int, float]
    ahead: list[int]  # the years that have no visits yet


def forecast_care(
    needs: Needs, census: Census, names: list[str], settings: ForecastSettings, reporter: Reporter
) -> Forecast:
    """The care of each year that the settings ask for, if any.

    Growth says how each unit changes. A history then sets each year's total.
    """
    population = _populations(census, settings.population_columns)
    trend = None if settings.history is None else _trend(settings.history, reporter)
    ways = (settings.growth is not None) + bool(settings.growth_column) + bool(population)
    years = _years(settings.years) or sorted(population) or (trend.ahead if trend else [])
    if not years and not ways and not trend:
        return Forecast({})
    if not years:
        raise InputError(tr("Give the years to project (YEARS), such as 2025-2030."))
    if ways > 1 or not (ways or trend):
        raise InputError(
            tr(
                "A projection needs one of a growth rate (GROWTH), a column of rates "
                "(GROWTH_COLUMN) and columns of population (POPULATION_COLUMNS), or else past "
                "visits (HISTORY)."
            )
        )
    base = settings.base_year or min(population or years)
    if population:
        factors = _following(population, base, years, names, reporter)
    else:
        rates = _growth(census, names, settings, reporter)
        factors = {year: (1 + rates) ** (year - base) for year in years}
    if ways:
        reporter.info(tr("Growth is counted from {year}.", year=str(base)))
    if trend:
        known = {year: people.sum() for year, people in population.items()} | trend.population
        _check_known(years, known)
        for year in years:
            factors[year] *= _visits(trend, year, known[year]) / (needs.visits @ factors[year])
    rows = [
        [str(year), *(tr("{x:,.0f}", x=x @ factor) for x in (needs.visits, needs.care_min))]
        for year, factor in factors.items()
    ]
    reporter.table(aligned([tr("Year"), tr("Visits"), tr("Care (min)")], rows))
    care = {year: needs.care_min * factor for year, factor in factors.items()}
    return Forecast(care, trend.correlation if trend else None)


def _years(text: str | None) -> list[int]:
    span = rf"({_YEAR})(?:\s*[-–]\s*({_YEAR}))?"
    spans = [(int(first), int(last or first)) for first, last in re.findall(span, text or "")]
    years = sorted({year for first, last in spans for year in range(first, last + 1)})
    stray = re.sub(span, "", text or "").strip(",; ")
    if stray or len(years) > MOST_YEARS or any(first > last for first, last in spans):
        raise InputError(
            tr(
                "YEARS is '{text}', but must be at most {most} years, such as 2025-2030 or 2025, "
                "2030.",
                text=text,
                most=MOST_YEARS,
            )
        )
    return years


def _growth(
    census: Census, names: list[str], settings: ForecastSettings, reporter: Reporter
) -> Floats:
    """Each unit's growth a year, as a fraction."""
    if not (column := settings.growth_column):
        return np.full(len(names), (settings.growth or 0) / 100)
    rates = census.rates(column) / 100
    if (wrong := (rates <= -1) | (rates > _FASTEST_GROWTH)).any():
        raise InputError(
            tr(
                "{field} must be a growth above -100 and up to 1,000 per cent a year, but is not "
                "for {units}.",
                field=column,
                units=short_list(names[unit] for unit in np.flatnonzero(wrong)),
            )
        )
    if 0 < np.abs(rates).max() <= _SUSPECT_GROWTH:
        reporter.warn(
            tr(
                "{field} is read as per cent, so no unit changes by more than {most:g} % a year. "
                "If it holds fractions, as cells formatted as percentages do, multiply it by 100.",
                field=column,
                most=100 * np.abs(rates).max(),
            )
        )
    return rates


def _populations(census: Census, text: str | None) -> dict[int, Floats]:
    population = {}
    for name in names_in(text):
        years = re.findall(_YEAR, name)
        if len(years) != 1 or int(years[0]) in population:
            raise InputError(
                tr(
                    "Each column of population needs a year of its own in its name, as in "
                    "pop_2030, but {column} has none.",
                    column=name,
                )
            )
        population[int(years[0])] = census.counts(name)
    return population


def _following(
    population: dict[int, Floats], base: int, years: list[int], names: list[str], reporter: Reporter
) -> dict[int, Floats]:
    """For each year, the units' population as a multiple of that in the year `base`."""
    _check_known([base, *years], population)
    start = population[base]
    if (new := (start == 0) & (sum(population[year] for year in years) > 0)).any():
        reporter.warn(
            tr(
                "Nobody lives in {units} in {year}, so their demand cannot follow their "
                "population, and stays as it is.",
                units=short_list(names[unit] for unit in np.flatnonzero(new)),
                year=str(base),
            )
        )
    return {
        year: np.divide(population[year], start, out=np.ones(len(start)), where=start > 0)
        for year in years
    }


def _check_known(years: list[int], known: Collection[int]) -> None:
    if unknown := [year for year in years if year not in known]:
        raise InputError(
            tr(
                "No population is given for {years}. Add it, or leave those years out.",
                years=short_list(dict.fromkeys(unknown)),
            )
        )


def _trend(history: pd.DataFrame, reporter: Reporter) -> Trend:
    name = name_of(history)
    years = fields.keys(history, required_column(history, "year", "année", "año"))
    years = [re.sub(r"[.,]0+$", "", year) for year in years]
    if wrong := [year for year in years if not re.fullmatch(_YEAR, year)]:
        raise InputError(tr("{table} has '{value}' for a year.", table=name, value=wrong[0]))
    people = fields.amounts(history, required_column(history, "population", "población"), years)
    column = required_column(history, "visits", "visites", "visitas")
    past = np.array(fields.texts(history, column)) != ""
    visits = fields.amounts(history, column, years, empty=0.0)[past]
    if past.sum() < 3 or np.ptp(people[past]) == 0:
        raise InputError(
            tr(
                "{table} needs the visits of at least three years, in which the population is not "
                "always the same.",
                table=name,
            )
        )
    slope = np.cov(people[past], visits)[0, 1] / people[past].var(ddof=1)
    correlation = slope * people[past].std() / visits.std() if np.ptp(visits) else 0.0
    intercept = visits.mean() - slope * people[past].mean()
    say = reporter.info if abs(correlation) >= _GOOD_CORRELATION else reporter.warn
    say(
        tr(
            "Over {count} years, visits changed by {slope:,.3f} for each further inhabitant, with "
            "a correlation of {correlation:.2f}. The years' care fields cover the same period as "
            "the visits in {table}.",
            count=len(visits),
            slope=slope,
            correlation=correlation,
            table=name,
        )
    )
    ahead = sorted(int(years[row]) for row in np.flatnonzero(~past))
    population = dict(zip(map(int, years), people, strict=True))
    return Trend(slope, intercept, float(correlation), population, ahead)


def _visits(trend: Trend, year: int, population: float) -> float:
    visits = trend.intercept + trend.slope * population
    if visits <= 0:
        raise InputError(
            tr(
                "The regression gives no visits for {year}, with {population:,.0f} inhabitants. "
                "Check that past and future populations cover the same territory.",
                year=str(year),
                population=population,
            )
        )
    return visits
