"""Bar charts, and charts of lines and points, as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from ...common.i18n import tr
from .markup import figure, number, svg, tag

BLUE, ORANGE, GREY = "#0072b2", "#e69f00", "#999999"
_INK, _GRID, _BAND = "#1d2329", "#e1e6ea", "#bfe3d0"
_FULL, _HALF = 860, 430
_LETTER = 7.0  # the width of one, roughly
_LONGEST_LABEL = 24


@dataclass(frozen=True)
class BarSeries:
    """One value a row. Several of these are stacked."""

    name: str
    values: Sequence[float]
    colour: str = BLUE


@dataclass(frozen=True)
class Series:
    """Points, `joined` by a line or not. `marked` gives some of them, by position, a label."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str = BLUE
    joined: bool = True
    marked: Mapping[int, str] = field(default_factory=dict)


def bar_chart(
    title: str,
    labels: Sequence[str],
    stacks: Sequence[BarSeries],
    *,
    targets: Sequence[float | None] | None = None,
    tolerance: float = 0.0,
    notes: Sequence[str] | None = None,
    reach: float = 0.0,
    half: bool = False,
) -> Markup:
    """Level bars from zero, each with its target, a band of `tolerance` (a fraction) and a note.

    The axis goes at least to `reach`, so that two charts can share a scale.
    """
    width, step = _HALF if half else _FULL, 22 if len(labels) <= 20 else 15
    names = [n if len(n) <= _LONGEST_LABEL else n[: _LONGEST_LABEL - 1] + "…" for n in labels]
    totals = [sum(row) for row in zip(*(stack.values for stack in stacks), strict=True)]
    top = max([reach, *totals, *(t * (1 + tolerance) for t in targets or () if t)])
    left = 12 + _LETTER * max(map(len, names), default=0)
    right = width - 24 - _LETTER * max(map(len, notes or ()), default=0)
    axis, bottom = _Axis(0, top, left, right, 4 if half else 8), step * len(names) + 2
    drawn = axis.across(0, bottom)
    for row, name in enumerate(names):
        y, start, target = row * step + 2, 0.0, targets[row] if targets else None
        drawn.append(tag("text", name, x=left - 8, y=y + step / 2 + 4, text_anchor="end"))
        if target and tolerance:
            low, high = axis(max(target * (1 - tolerance), 0)), axis(target * (1 + tolerance))
            drawn.append(tag("rect", x=low, y=y, width=high - low, height=step, fill=_BAND))
        for stack in stacks:
            x, start = axis(start), start + stack.values[row]
            length = max(axis(start) - x, 0.0)
            drawn.append(
                tag("rect", x=x, y=y + 3, width=length, height=step - 6, fill=stack.colour)
            )
        if target:
            drawn.append(tag("path", d=f"M{axis(target):.1f} {y}v{step}", stroke=_INK))
        if notes:
            drawn.append(tag("text", notes[row], x=width, y=y + step / 2 + 4, text_anchor="end"))
    legend = [(stack.name, stack.colour) for stack in stacks if len(stacks) > 1]
    if targets and any(targets):
        legend += [(tr("Target"), _INK)] + [(tr("Tolerance"), _BAND)] * bool(tolerance)
    return figure(svg(width, bottom + 22, title, *drawn, kind="chart"), title, legend)


def xy_chart(
    title: str,
    x_label: str,
    y_label: str,
    series: Sequence[Series],
    *,
    from_zero: bool = False,
    half: bool = False,
) -> Markup:
    """A point with a coordinate that is not finite is left out."""
    width, height = _HALF if half else _FULL, 300
    points = [
        {k: (x, y) for k, (x, y) in enumerate(zip(s.x, s.y, strict=True)) if math.isfinite(x + y)}
        for s in series
    ]
    xs, ys = zip(*([xy for each in points for xy in each.values()] or [(0, 0)]), strict=True)
    up = _Axis(0 if from_zero else min(ys), max(ys), height - 44, 22, 5, rounded=True)
    left = 30 + _LETTER * max(len(text) for _, text in up.ticks)
    ticks = 4 if half else 8
    if all(float(x).is_integer() for x in xs):  # no tick between two counts
        ticks = min(ticks, max(int(max(xs) - min(xs)), 1))
    along = _Axis(min(xs), max(xs), left, width - 28, ticks, rounded=True)
    drawn = along.across(22, height - 44)
    for y, text in up.ticks:
        drawn.append(tag("path", d=f"M{left:.0f} {y:.1f}H{width - 28}", stroke=_GRID))
        drawn.append(tag("text", text, x=left - 6, y=y + 4, text_anchor="end"))
    drawn.append(tag("text", x_label, x=(left + width) / 2, y=height - 6, text_anchor="middle"))
    turned = f"translate(12 {height / 2 - 11:.0f})rotate(-90)"
    drawn.append(tag("text", y_label, transform=turned, text_anchor="middle"))
    for each, own in zip(series, points, strict=True):
        spots = {k: (along(x), up(y)) for k, (x, y) in own.items()}
        drawn += _series(each, spots, width)
    legend = [(each.name, each.colour) for each in series if len(series) > 1]
    return figure(svg(width, height, title, *drawn, kind="chart"), title, legend)


def _series(series: Series, spots: dict[int, tuple[float, float]], width: int) -> list[Markup]:
    drawn = []
    if series.joined:
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y in spots.values())
        drawn.append(
            tag("polyline", points=line, fill="none", stroke=series.colour, stroke_width=2)
        )
    if not series.joined or len(spots) <= 60:
        drawn += [tag("circle", cx=x, cy=y, r=3.5, fill=series.colour) for x, y in spots.values()]
    for position, label in series.marked.items():
        if position in spots:
            x, y = spots[position]
            side = "end" if x + 9 + _LETTER * len(label) > width else "start"
            drawn.append(tag("circle", cx=x, cy=y, r=7, fill="none", stroke=_INK))
            x += 9 if side == "start" else -9
            drawn.append(tag("text", label, x=x, y=y - 9, text_anchor=side, class_="halo"))
    return drawn


class _Axis:
    """From values to the drawing, with about `count` round ticks. `rounded` ends it on ticks."""

    def __init__(
        self, low: float, high: float, start: float, end: float, count: int, rounded: bool = False
    ) -> None:
        if high - low <= 1e-9 * abs(high):
            high = low + (abs(low) / 10 or 1)
        least = (high - low) / count
        power = 10.0 ** math.floor(math.log10(least))
        step = next(k * power for k in (1, 2, 5, 10) if k * power >= least * (1 - 1e-9))
        if rounded:
            low, high = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
        self._low, self._start, self._rate = low, start, (end - start) / (high - low)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        self.ticks = [(self(k * step), number(k * step, decimals)) for k in multiples]

    def __call__(self, value: float) -> float:
        return float(self._start + (value - self._low) * self._rate)

    def across(self, top: float, bottom: float) -> list[Markup]:
        """The upright grid lines of a level axis, with their figures underneath."""
        return [
            tag("path", d=f"M{x:.1f} {top}V{bottom}", stroke=_GRID)
            + tag("text", text, x=x, y=bottom + 16, text_anchor="middle")
            for x, text in self.ticks
        ]
