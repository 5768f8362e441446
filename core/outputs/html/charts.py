"""Bar charts, and charts of lines and points, as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from ...common.i18n import tr
from .markup import figure, number, svg, tag

BLUE, ORANGE = "#0072b2", "#e69f00"
_INK, _GRID, _BAND, _LIMIT = "#1d2329", "#e1e6ea", "#bfe3d0", "#c2185b"
_FULL_WIDTH_PX, _HALF_WIDTH_PX = 860, 430
_FULL_TICKS, _HALF_TICKS, _UPRIGHT_TICKS = 8, 4, 5  # about so many on an axis
_LETTER_PX = 7.0  # the width of one, roughly
_LONGEST_LABEL = 24  # letters
_ROW_PX, _TIGHT_ROW_PX, _MOST_ROOMY_ROWS = 22, 15, 20  # the bars of a longer chart are set tight
_XY_HEIGHT_PX = 300
_MOST_DOTS_ON_A_LINE = 60
_ROUNDING = 1e-9  # keeps a value that is on a tick from falling to either side of it


@dataclass(frozen=True)
class BarSeries:
    """One value for each bar of a chart. Several series are stacked."""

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
    target_name: str = "",
    limits: Sequence[float] = (),
    tolerance: float = 0.0,
    notes: Sequence[str] | None = None,
    reach: float = 0.0,
    half: bool = False,
) -> Markup:
    """A chart of horizontal bars, each with its target, a band of `tolerance` and a note.

    `tolerance` is a fraction. The axis goes from zero at least to `reach`, so that two charts can
    share a scale. `half` is for a chart that gets half the width of the page. Those `limits` that
    are finite are marked too, and should be within `reach`.
    """
    width, ticks = (_HALF_WIDTH_PX, _HALF_TICKS) if half else (_FULL_WIDTH_PX, _FULL_TICKS)
    step = _ROW_PX if len(labels) <= _MOST_ROOMY_ROWS else _TIGHT_ROW_PX
    names = [n if len(n) <= _LONGEST_LABEL else n[: _LONGEST_LABEL - 1] + "…" for n in labels]
    totals = [sum(row) for row in zip(*(stack.values for stack in stacks), strict=True)]
    top = max([reach, *totals, *(t * (1 + tolerance) for t in targets or () if t)])
    left = 12 + _LETTER_PX * max(map(len, names), default=0)
    right = width - 24 - _LETTER_PX * max(map(len, notes or ()), default=0)
    axis, bottom = _Axis(0, top, left, right, ticks), step * len(names) + 2
    drawn = axis.upright_grid(0, bottom)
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
        if limits and math.isfinite(limits[row]):
            mark = f"M{axis(limits[row]):.1f} {y + 1}v{step - 2}"
            drawn.append(tag("path", d=mark, stroke=_LIMIT, stroke_width=3))
        if target:
            drawn.append(tag("path", d=f"M{axis(target):.1f} {y}v{step}", stroke=_INK))
        if notes:
            drawn.append(tag("text", notes[row], x=width, y=y + step / 2 + 4, text_anchor="end"))
    legend = [(stack.name, stack.colour) for stack in stacks if len(stacks) > 1]
    if targets and any(targets):
        legend += [(target_name or tr("Target"), _INK)]
        legend += [(tr("Tolerance"), _BAND)] * bool(tolerance)
    legend += [(tr("Limit"), _LIMIT)] * any(map(math.isfinite, limits))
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
    """A chart of lines and points. A point with a coordinate that is not finite is left out."""
    width, ticks = (_HALF_WIDTH_PX, _HALF_TICKS) if half else (_FULL_WIDTH_PX, _FULL_TICKS)
    height = _XY_HEIGHT_PX
    top, bottom, right = 22, height - 44, width - 28  # of the plot, inside its labels
    points = [
        {k: (x, y) for k, (x, y) in enumerate(zip(s.x, s.y, strict=True)) if math.isfinite(x + y)}
        for s in series
    ]
    xs, ys = zip(*([xy for each in points for xy in each.values()] or [(0, 0)]), strict=True)
    y_axis = _Axis(0 if from_zero else min(ys), max(ys), bottom, top, _UPRIGHT_TICKS, rounded=True)
    left = 30 + _LETTER_PX * max(len(text) for _, text in y_axis.ticks)
    if all(float(x).is_integer() for x in xs):  # no tick between two counts
        ticks = min(ticks, max(int(max(xs) - min(xs)), 1))
    x_axis = _Axis(min(xs), max(xs), left, right, ticks, rounded=True)
    drawn = x_axis.upright_grid(top, bottom)
    for y, text in y_axis.ticks:
        drawn.append(tag("path", d=f"M{left:.0f} {y:.1f}H{right}", stroke=_GRID))
        drawn.append(tag("text", text, x=left - 6, y=y + 4, text_anchor="end"))
    drawn.append(tag("text", x_label, x=(left + width) / 2, y=height - 6, text_anchor="middle"))
    turned = f"translate(12 {height / 2 - 11:.0f})rotate(-90)"
    drawn.append(tag("text", y_label, transform=turned, text_anchor="middle"))
    for each, own in zip(series, points, strict=True):
        spots = {k: (x_axis(x), y_axis(y)) for k, (x, y) in own.items()}
        drawn += _series(each, spots, width)
    legend = [(each.name, each.colour) for each in series if len(series) > 1]
    return figure(svg(width, height, title, *drawn, kind="chart"), title, legend)


def _series(series: Series, spots: dict[int, tuple[float, float]], width: int) -> list[Markup]:
    """The line, dots and labels of one series, whose `spots` are in the drawing's coordinates."""
    drawn = []
    if series.joined:
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y in spots.values())
        drawn.append(
            tag("polyline", points=line, fill="none", stroke=series.colour, stroke_width=2)
        )
    if not series.joined or len(spots) <= _MOST_DOTS_ON_A_LINE:
        drawn += [tag("circle", cx=x, cy=y, r=3.5, fill=series.colour) for x, y in spots.values()]
    for position, label in series.marked.items():
        if position in spots:
            x, y = spots[position]
            side = "end" if x + 9 + _LETTER_PX * len(label) > width else "start"
            drawn.append(tag("circle", cx=x, cy=y, r=7, fill="none", stroke=_INK))
            x += 9 if side == "start" else -9
            drawn.append(tag("text", label, x=x, y=y - 9, text_anchor=side, class_="halo"))
    return drawn


class _Axis:
    """A scale from values to positions in the drawing, with about `count` round ticks.

    `low` to `high` is drawn from `start` to `end`. `rounded` widens it to end on ticks.
    """

    def __init__(
        self, low: float, high: float, start: float, end: float, count: int, rounded: bool = False
    ) -> None:
        if high - low <= _ROUNDING * abs(high):
            high = low + (abs(low) / 10 or 1)
        least = (high - low) / count
        power = 10.0 ** math.floor(math.log10(least))
        step = next(k * power for k in (1, 2, 5, 10) if k * power >= least * (1 - _ROUNDING))
        if rounded:
            low = math.floor(low / step + _ROUNDING) * step
            high = math.ceil(high / step - _ROUNDING) * step
        self._low, self._start, self._rate = low, start, (end - start) / (high - low)
        decimals = max(0, -math.floor(math.log10(step) + _ROUNDING))
        first, last = math.ceil(low / step - _ROUNDING), math.floor(high / step + _ROUNDING)
        self.ticks = [(self(k * step), number(k * step, decimals)) for k in range(first, last + 1)]

    def __call__(self, value: float) -> float:
        return float(self._start + (value - self._low) * self._rate)

    def upright_grid(self, top: float, bottom: float) -> list[Markup]:
        """The upright grid lines of a horizontal axis, with their figures underneath."""
        return [
            tag("path", d=f"M{x:.1f} {top}V{bottom}", stroke=_GRID)
            + tag("text", text, x=x, y=bottom + 16, text_anchor="middle")
            for x, text in self.ticks
        ]
