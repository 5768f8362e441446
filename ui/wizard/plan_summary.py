"""What the result page says of a plan."""

from __future__ import annotations

from qgis.core import QgsFeature

from ...core.common.i18n import tr, trn
from ...core.interface.presets import has_tolerance
from ..widgets.bars import Bar, Chart
from .placing import colours_of
from .task import FinishedRun, Summary


def plan_summary(finished: FinishedRun) -> Summary:
    """The verdict on a plan, and a bar for each district."""
    layer, status = finished.layers["OUTPUT"], finished.outcome.results["STATUS"]
    rows, colours = list(layer.getFeatures()), colours_of(layer)
    bars = [
        Bar(
            district_title(row),
            colours.get(str(row["district"])),
            (row["care_min"], row["travel_min"]),
            row["target_min"],
            _figure(row),
        )
        for row in rows
    ]
    text = {
        "optimal": tr("No better plan exists for these settings: this is proved."),
        "feasible": tr("This is the best plan found. It meets every rule."),
        "tolerance_missed": tr("No plan was found within the tolerance. This is the nearest."),
        "rules_broken": tr("The rules that it breaks are listed below."),
    }[status]
    tolerance = finished.setting("TOLERANCE") / 100 if _has_tolerance(finished) else 0
    legend = (tr("Care"), tr("Travel"), tr("Target and tolerance") if tolerance else tr("Target"))
    oversize = sum(row["oversize"] for row in rows)
    return Summary(
        _heading(finished, len(rows) - oversize, oversize), text, Chart(bars, legend, tolerance)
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


def _figure(row: QgsFeature) -> str:
    if row["oversize"]:
        return tr("{minutes:,.0f} min, oversize", minutes=row["total_min"])
    return tr("{minutes:,.0f} min ({off:+.1f} %)", minutes=row["total_min"], off=row["dev_pct"])
