"""What the result page says of a plan."""

from __future__ import annotations

from qgis.core import QgsFeature

from ...core.common.amounts import HOURS_FROM_MIN, amount, in_minutes
from ...core.common.deviations import decimals_beside
from ...core.common.goals import Goal
from ...core.common.i18n import short_list, tr, trn
from ...core.common.names import free_name
from ...core.interface.districts import EVALUATE
from ...core.interface.presets import has_tolerance
from ..layers.colours import colours_of
from ..layers.compat import is_null
from ..widgets.bars import Bar, Chart
from ..widgets.listing import Listing
from .task import FinishedRun, Summary

_MOST_KINDS = 3  # of staff, beside the bars. The report has room for all


def plan_summary(finished: FinishedRun) -> Summary:
    """The verdict on a plan, and for each district a bar, its people and their driving."""
    layer = finished.layers["OUTPUT"]
    rows, colours = list(layer.getFeatures()), colours_of(layer)
    columns = _columns(finished, rows)
    deviations = _deviations(finished, rows, "dev_pct")
    if before := _deviations(finished, rows, _field(finished, "former_pct")):
        columns[tr("From target\nbefore")] = before
    parts = {"care_min": tr("Care"), "travel_min": tr("Travel")}
    if finished.setting("INDIRECT"):
        parts[_field(finished, "indir_min")] = tr("Indirect work")
    bars = [
        Bar(
            district_title(row),
            colours.get(str(row["district"])),
            tuple(row[name] for name in parts),
            row["target_min"],
            tr("oversize") if row["oversize"] else deviations[place],
            tuple(cells[place] for cells in columns.values()),
        )
        for place, row in enumerate(rows)
    ]
    tolerance = finished.setting("TOLERANCE") / 100 if _has_tolerance(finished) else 0
    legend = (*parts.values(), tr("Target and tolerance") if tolerance else tr("Target"))
    oversize = sum(row["oversize"] for row in rows)
    return Summary(
        _heading(finished, len(rows) - oversize, oversize),
        _verdict(finished),
        Chart(
            bars,
            legend,
            tolerance,
            (*columns, tr("From target\nnow") if before else tr("From\ntarget")),
            finished.outcome.results["STAFFING"],
        ),
        _moves(finished),
    )


def district_title(row: QgsFeature) -> str:
    """What a row of a districts layer is called: by its team, or else by its number."""
    team = "team" in row.fields().names() and row["team"]
    return team or tr("District {number}", number=row["district"])


def _verdict(finished: FinishedRun) -> str:
    """How far the plan is known to be the best, and what it changes of a current one."""
    results = finished.outcome.results
    status, moved = results["STATUS"], results.get("MOVED_UNITS")
    text = {
        "optimal": tr("No better plan exists for these settings: this is proved."),
        "feasible": tr("This is the best plan found. It meets every rule."),
        "tolerance_missed": tr("No plan was found within the tolerance. This is the nearest."),
        "rules_broken": tr("The rules that it breaks are listed below."),
    }[status]
    if finished.outcome.steps[-1].algorithm.id == EVALUATE.id and status != "rules_broken":
        text = tr("These are the figures of the plan as it stands.")
    elif results.get("STOPPED"):
        text = tr("The search was stopped early: a full run may find a better plan.")
    elif status == "optimal" and moved == 0 and finished.setting("GOAL") == Goal.LEAST_CHANGE:
        text = tr("The current plan already meets the tolerance.")
    elif status == "feasible" and not results.get("BOUND"):
        text += " " + tr("How near it is to the best possible plan is not known.")
    sentences = text, results.get("BOUND"), results.get("CHANGE"), _split(finished)
    return "\n".join(filter(None, sentences))


def _split(finished: FinishedRun) -> str:
    """Which units the plan has in tracts, if a field names them."""
    units = finished.layers.get("OUTPUT_UNITS")
    field = finished.setting("NAME_FIELD") or finished.setting("ID_FIELD")
    if units is None or not {field, "split"} <= set(units.fields().names()):
        return ""
    names = sorted({str(row[field]) for row in units.getFeatures('"split" = 1')})
    return tr("Split into tracts: {units}.", units=short_list(names)) if names else ""


def _moves(finished: FinishedRun) -> Listing:
    """The units that change district, or on a large map those with most visits."""
    results = finished.outcome.results
    rows = [line.split("\t") for line in (results.get("MOVES") or "").splitlines()]
    more = int(results.get("MOVED_UNITS") or 0) - len(rows)
    note = trn(
        "and {count:,} more, with fewer visits", "and {count:,} more, with fewer visits", more
    )
    headers = (tr("Moves (hatched on the map)"), tr("From"), tr("To"), tr("Visits"))
    return Listing(headers, rows, note if more else "")


def _deviations(finished: FinishedRun, rows: list[QgsFeature], field: str) -> list[str]:
    """A field of deviations as text, or nothing if the plan lacks that field."""
    cells = [row[field] for row in rows] if field in rows[0].fields().names() else []
    known = (cell for cell in cells if not is_null(cell))
    decimals = decimals_beside(finished.setting("TOLERANCE"), *known)
    return [
        "–" if is_null(cell) else tr("{off:+.{decimals}f} %", off=cell, decimals=decimals)
        for cell in cells
    ]


def _durations(minutes: list[float]) -> list[str]:
    """A column of times in minutes, or in hours if the longest is long and none is under one."""
    if max(minutes) >= HOURS_FROM_MIN and min(minutes) >= 60:
        return [tr("{hours} h", hours=amount(each / 60)) for each in minutes]
    return list(map(in_minutes, minutes))


def _has_tolerance(finished: FinishedRun) -> bool:
    return has_tolerance(finished.setting("PRESET"), finished.setting("GOAL"))


def _heading(finished: FinishedRun, count: int, oversize: int) -> str:
    """The verdict in one line.

    Even a goal that is not held to the tolerance has no balanced plan beyond it.
    """
    results = finished.outcome.results
    off, tolerance = results["MAX_DEVIATION"], finished.setting("TOLERANCE")
    decimals = decimals_beside(tolerance, off)
    if results["STATUS"] == "rules_broken":
        return tr("This plan breaks a hard rule")
    if results["STATUS"] == "tolerance_missed" or (
        not _has_tolerance(finished) and round(off, decimals) > tolerance
    ):
        return tr(
            "Not balanced: a district is {off:.{decimals}f} % from its target",
            off=off,
            decimals=decimals,
        )
    if oversize:
        return trn(
            "{count:,} district within {off:.{decimals}f} % of its target, and {oversize} oversize",
            "{count:,} districts within {off:.{decimals}f} % of their target, and {oversize} "
            "oversize",
            count,
            off=off,
            decimals=decimals,
            oversize=oversize,
        )
    return trn(
        "{count:,} district, within {off:.{decimals}f} % of its target",
        "{count:,} districts, all within {off:.{decimals}f} % of their target",
        count,
        off=off,
        decimals=decimals,
    )


def _field(finished: FinishedRun, name: str) -> str:
    """A field on staff, which gives way to a further field of the same name."""
    return free_name(name, finished.setting("FURTHER_FIELDS") or ())


def _columns(finished: FinishedRun, rows: list[QgsFeature]) -> dict[str, list[str]]:
    """The figures beside the bars, by their header."""

    def cells(name: str) -> list[float]:
        field = _field(finished, name)
        return [row[field] for row in rows] if field in rows[0].fields().names() else []

    columns = {tr("People\nneeded"): list(map(amount, cells("fte")))}
    fields = finished.layers["OUTPUT"].fields()
    names = (*(f"kind{k}_fte" for k in range(1, _MOST_KINDS + 2)), "other_fte")
    if len(kinds := [name for name in names if cells(name)]) <= _MOST_KINDS:
        for name in kinds:
            header = fields.field(_field(finished, name)).displayName().replace(": ", ":\n", 1)
            columns[header] = list(map(amount, cells(name)))
    if (surplus := cells("surplus")) and not any(map(is_null, surplus)):
        columns[tr("Spare (+)\nshort (-)")] = [tr("{off:+,.1f}", off=each) for each in surplus]
    columns[tr("Work\na day")] = _durations([60 * hours for hours in cells("day_h")])
    if any(cells("drive_day")):
        columns[tr("Each drives\na day")] = _durations(cells("drive_day"))
        columns[tr("Driving\na visit")] = _durations(cells("drive_vis"))
    return columns
