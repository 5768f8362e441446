"""What the result page says of a plan."""

from __future__ import annotations

from qgis.core import QgsFeature

from ...core.common.amounts import amount, duration
from ...core.common.i18n import tr, trn
from ...core.common.names import free_name
from ...core.interface.presets import has_tolerance
from ..layers.compat import is_null
from ..widgets.bars import Bar, Chart
from .placing import colours_of
from .task import FinishedRun, Summary

_MOST_KINDS = 3  # of staff, beside the bars. The report has room for all


def plan_summary(finished: FinishedRun) -> Summary:
    """The verdict on a plan, and for each district a bar, its people and their driving."""
    layer, status = finished.layers["OUTPUT"], finished.outcome.results["STATUS"]
    rows, colours = list(layer.getFeatures()), colours_of(layer)
    columns = _columns(finished, rows)
    parts = {"care_min": tr("Care"), "travel_min": tr("Travel")}
    if finished.setting("INDIRECT"):
        parts[_field(finished, "indir_min")] = tr("Indirect work")
    bars = [
        Bar(
            district_title(row),
            colours.get(str(row["district"])),
            tuple(row[name] for name in parts),
            row["target_min"],
            tr("oversize") if row["oversize"] else tr("{off:+.1f} %", off=row["dev_pct"]),
            tuple(cells[place] for cells in columns.values()),
        )
        for place, row in enumerate(rows)
    ]
    text = {
        "optimal": tr("No better plan exists for these settings: this is proved."),
        "feasible": tr("This is the best plan found. It meets every rule."),
        "tolerance_missed": tr("No plan was found within the tolerance. This is the nearest."),
        "rules_broken": tr("The rules that it breaks are listed below."),
    }[status]
    tolerance = finished.setting("TOLERANCE") / 100 if _has_tolerance(finished) else 0
    legend = (*parts.values(), tr("Target and tolerance") if tolerance else tr("Target"))
    oversize = sum(row["oversize"] for row in rows)
    return Summary(
        _heading(finished, len(rows) - oversize, oversize),
        text,
        Chart(
            bars,
            legend,
            tolerance,
            (*columns, tr("From\ntarget")),
            finished.outcome.results["STAFFING"],
        ),
    )


def district_title(row: QgsFeature) -> str:
    """What a row of a districts layer is called: by its team, or else by its number."""
    team = "team" in row.fields().names() and row["team"]
    return team or tr("District {number}", number=row["district"])


def _has_tolerance(finished: FinishedRun) -> bool:
    return has_tolerance(finished.setting("PRESET"), finished.setting("GOAL"))


def _heading(finished: FinishedRun, count: int, oversize: int) -> str:
    """The verdict in one line.

    Even a goal that is not held to the tolerance has no balanced plan beyond it.
    """
    results = finished.outcome.results
    off = results["MAX_DEVIATION"]
    if results["STATUS"] == "rules_broken":
        return tr("This plan breaks a hard rule")
    if results["STATUS"] == "tolerance_missed" or (
        not _has_tolerance(finished) and round(off, 1) > finished.setting("TOLERANCE")
    ):
        return tr("Not balanced: a district is {off:.1f} % from its target", off=off)
    if oversize:
        return trn(
            "{count:,} district within {off:.1f} % of its target, and {oversize} oversize",
            "{count:,} districts within {off:.1f} % of their target, and {oversize} oversize",
            count,
            off=off,
            oversize=oversize,
        )
    return trn(
        "{count:,} district, within {off:.1f} % of its target",
        "{count:,} districts, all within {off:.1f} % of their target",
        count,
        off=off,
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
    columns[tr("Work\na day")] = [duration(60 * hours) for hours in cells("day_h")]
    if any(cells("drive_day")):
        columns[tr("Each drives\na day")] = list(map(duration, cells("drive_day")))
        columns[tr("Driving\na visit")] = list(map(duration, cells("drive_vis")))
    return columns
