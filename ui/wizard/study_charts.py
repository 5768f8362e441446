"""The bars of the studies that test one plan."""

from __future__ import annotations

from ...core.common.amounts import amount, duration
from ...core.common.i18n import tr
from ...core.interface.presets import has_tolerance
from ..layers.colours import colours_of
from ..widgets.bars import Bar, Chart
from .plan_summary import district_title
from .task import FinishedRun


def risk_chart(study: FinishedRun) -> Chart:
    """How often each district was under and over its tolerance, in a stress test."""
    bars = [
        Bar(
            district_title(row),
            None,
            (row["under_pct"], row["over_pct"]),
            100,
            tr("{share:.1f} %", share=row["risk_pct"]),
        )
        for row in study.layers["OUTPUT"].getFeatures()
    ]
    return Chart(bars, (tr("Too little work"), tr("Too much work"), tr("In every trial")))


def road_chart(study: FinishedRun) -> Chart:
    """Each district's workload on the road, with its people and its travel."""
    layer, days = study.layers["OUTPUT"], study.setting("DAYS")
    colours = colours_of(layer)
    bars = [
        Bar(
            district_title(row),
            colours.get(str(row["district"])),
            (row["routed_tot"] - row["routed_min"], row["routed_min"]),
            row["routed_tgt"],
            tr("oversize") if row["oversize"] else tr("{off:+.1f} %", off=row["routed_dev"]),
            (
                amount(row["routed_fte"]),
                duration(row["travel_min"] / days),
                duration(row["routed_min"] / days),
            ),
        )
        for row in layer.getFeatures()
    ]
    is_held = has_tolerance(study.setting("PRESET"), study.setting("GOAL"))
    tolerance = is_held * study.setting("TOLERANCE") / 100
    target = tr("Target and tolerance") if tolerance else tr("Target")
    headers = (
        tr("People\nneeded"),
        tr("Travel a day,\nestimated"),
        tr("Travel a day,\nrouted"),
        tr("From\ntarget"),
    )
    return Chart(bars, (tr("Care and indirect work"), tr("Travel"), target), tolerance, headers)
