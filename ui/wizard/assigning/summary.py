"""What the result page says of an assignment."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from qgis.PyQt.QtGui import QColor

from ....core.common.i18n import short_list, tr, trn
from ....core.interface.assign import TravelLoad
from ...layers.colours import colours_of
from ...layers.compat import is_null
from ...layers.record import added_field
from ...widgets.bars import Bar, Chart
from ..task import FinishedRun, Summary
from .origins import source_in_words

Row = dict[str, Any]  # of the table of the nurses' loads, with None for an empty cell

_LEAST_OVER_H = 0.05  # less would be shown as 0.0


def assignment_summary(finished: FinishedRun) -> Summary:
    """Each nurse's hours against her contract or, in the paper's model, her share of the visits."""
    results, colours = finished.outcome.results, colours_of(finished.layers["OUTPUT"])
    loads = finished.layers["OUTPUT_NURSES"]
    names = loads.fields().names()
    rows = [
        {name: None if is_null(row[name]) else row[name] for name in names}
        for row in loads.getFeatures()
    ]
    is_proved = results["STATUS"] == "optimal"
    text = tr("No better assignment exists for these settings: this is proved.") * is_proved
    if finished.setting("TRAVEL_LOAD") == TravelLoad.STEPS:
        text = text or tr(
            "This is the best assignment found. The report compares before and after."
        )
        return Summary(_heading(finished, None), text, _visits(rows, colours))
    team = next((row["nurse"] for row in rows if row["travel_min"] is None), None)
    sentences = [*_remarks(finished, rows), text]
    return Summary(
        _heading(finished, team), " ".join(filter(None, sentences)), _hours(rows, colours)
    )


def _remarks(finished: FinishedRun, rows: list[Row]) -> Iterator[str]:
    yield source_in_words(finished.outcome.steps[-1].layers().get("PATIENTS"))
    if absent := finished.setting("ABSENT"):
        yield tr("Absent: {nurses}.", nurses=short_list(absent.split("; ")))
    forced = int(finished.outcome.results["CHANGED"] - finished.setting("MAX_CHANGES"))
    if forced > 0 and finished.setting("KEEP_CURRENT"):
        yield trn(
            "At least {count:,} patient had to leave a nurse who lacks a skill or a language, or "
            "is ruled out. The lists say who.",
            "At least {count:,} patients had to leave a nurse who lacks a skill or a language, or "
            "is ruled out. The lists say who.",
            forced,
        )
    all_over = all((row["load_pct"] or 0) > 100 and not row["max_hours"] for row in rows)
    if all_over and not finished.setting("SURPLUS_TEAM"):
        yield tr("To keep the nurses within their contracts, name a surplus team under Rules.")


def nurse_title(key: str, name: str | None) -> str:
    """What people call a nurse."""
    return tr("{name} ({id})", name=name, id=key) if name else key


def _counts(finished: FinishedRun, team: str | None) -> Counter[str]:
    """The patients by what the run did with them. The surplus team's count only as that."""
    patients = finished.layers["OUTPUT"]
    assigned, change = (added_field(patients, name, 0) for name in ("assigned", "change"))
    rows = patients.getFeatures() if assigned and change else ()
    return Counter("surplus" if row[assigned] == team else row[change] for row in rows)


def _heading(finished: FinishedRun, team: str | None) -> str:
    counts = _counts(finished, team)
    placed, covered, changed, back, left = (
        counts[kind] for kind in ("new", "cover", "changed", "back", "surplus")
    )
    parts = (
        trn("{count:,} patient placed", "{count:,} patients placed", placed) * bool(placed),
        trn("{count:,} patient covered", "{count:,} patients covered", covered) * bool(covered),
        trn("{count:,} change of nurse", "{count:,} changes of nurse", changed) * bool(changed),
        trn(
            "{count:,} patient back with their nurse",
            "{count:,} patients back with their nurse",
            back,
        )
        * bool(back),
        trn(
            "{count:,} patient left to {team}", "{count:,} patients left to {team}", left, team=team
        )
        * bool(left),
    )
    return ", ".join(filter(None, parts)) or tr("Every patient keeps their nurse")


def _hours(rows: list[Row], colours: dict[str, QColor]) -> Chart:
    bars = [
        Bar(
            nurse_title(row["nurse"], row["name"]),
            colours.get(row["nurse"]),
            (row["care_min"] / 60, (row["travel_min"] or 0) / 60),
            row["hours"] or 0,
            "" if row["load_pct"] is None else tr("{x:,.0f} %", x=row["load_pct"]),
            (
                tr("{x:,.0f}", x=row["patients"]),
                tr("{x:,.1f}", x=row["total_h"]),
                tr("{x:,.1f}", x=row["hours"]) if row["hours"] else "",
            ),
        )
        for row in rows
    ]
    headers = tr("Patients"), tr("Hours\na week"), tr("Contract"), tr("Share of\ncontract")
    legend = tr("Care"), tr("Travel"), tr("Contract")
    nurses = [bar for bar, row in zip(bars, rows) if row["travel_min"] is not None]  # no team
    total = _who_is_over(nurses)
    for bar in bars[len(nurses) :]:
        if hours := sum(bar.parts):
            total += " " + tr(
                "{team} has {hours:,.1f} h of care a week that no nurse could take.",
                team=bar.name,
                hours=hours,
            )
    return Chart(bars, legend, headers=headers, total=total)


def _who_is_over(bars: list[Bar]) -> str:
    excess = sorted(((sum(b.parts) - b.target, b.name) for b in bars if b.target), reverse=True)
    over = [
        tr("{nurse} by {hours} h", nurse=name, hours=tr("{x:,.1f}", x=hours))
        for hours, name in excess
        if hours >= _LEAST_OVER_H
    ]
    if not over:
        return tr("With care and travel, nobody is over her contract.")
    return trn(
        "{count:,} nurse is over her contract: {nurses}.",
        "{count:,} nurses are over their contracts: {nurses}.",
        len(over),
        nurses=short_list(over, most=5),
    )


def _visits(rows: list[Row], colours: dict[str, QColor]) -> Chart:
    bars = [
        Bar(
            tr("{nurse} ({type})", nurse=row["nurse"], type=row["type"]),
            colours.get(row["nurse"]),
            (row["visit_load"],),
            row["target"],
            trn("{count:,} patient", "{count:,} patients", row["patients"]),
        )
        for row in rows
    ]
    return Chart(bars, (tr("Visits, by heaviness"), tr("Fair share")))
