"""A map as inline SVG. Its size follows what can be seen, not the detail of the shapes."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from markupsafe import Markup

from ...common.i18n import tr
from ...solvers.shared.arrays import Floats, Shapes
from .markup import figure, svg, tag

_SIDE = 2000  # coordinates are whole numbers up to this: finer than a printer shows
_SHARED_SIDE = 4000  # a shared layer keeps the detail of so many steps across
_MARGIN = 30
_LEAST_SPAN_M = 100.0  # for a map of a single point
# In the drawing's units: the detail that outlines lose, and how closely labels are placed.
_OUTLINE_PRECISION, _LABEL_PRECISION = 0.7, 4
_HALF_LETTER = 0.33  # half the width of a letter, as a share of its height
_PLACE_SIZE = 0.75  # of the letters of a place, against those of a label
_LEAST_LABELLED = 0.02  # of a close-up: a corner of a district that is smaller has no label
_LONGEST_PLACE = 20  # letters
_TRIES_A_PLACE = 2  # so that a hamlet is not named where towns found no room
_INK = "#27323a"
MOST_OUTLINED = 3000  # units: more borders than this would hide the colours


@dataclass(frozen=True)
class Areas:
    """Polygons, in metres. Without `colours` only their outlines are drawn."""

    shapes: Shapes
    colours: Sequence[str] | None = None
    labels: Sequence[str] | None = None
    outline: str = _INK
    width: float = 1.2


@dataclass(frozen=True)
class Dots:
    """Points, as rows of x and y in metres. `size` is in pixels."""

    xy: Floats
    colours: Sequence[str]
    labels: Sequence[str] | None = None
    size: float = 5.0


@dataclass(frozen=True)
class Places:
    """Names in small letters, the most important first, of which at `most` so many are shown."""

    xy: Floats
    names: Sequence[str]
    most: int


@dataclass(frozen=True)
class Shared:
    """Polygons, in metres, that a page holds once, in its `definitions`, for many close-ups."""

    key: str
    shapes: Shapes
    fill: str = "none"
    outline: str = _INK
    width: float = 1.0


_Layer = Areas | Dots | Places | Shared


def definitions(layers: Iterable[Shared]) -> Markup:
    """An unseen drawing of the layers, which must be on the page of the maps that use them."""
    paths = []
    for layer in layers:
        span = np.ptp(shapely.total_bounds(layer.shapes).reshape(2, 2), axis=0).max()
        shapes = shapely.simplify(layer.shapes, max(span / _SHARED_SIDE, 1))
        path = tag(
            "path",
            id=layer.key,
            d="".join(ring for _, ring in _rings(shapes)),
            fill=layer.fill,
            stroke=layer.outline,
            stroke_width=layer.width,
            vector_effect="non-scaling-stroke",
        )
        paths.append(path)
    return tag("svg", tag("defs", *paths), class_="shared", aria_hidden="true")


def draw_map(
    title: str,
    layers: Sequence[_Layer],
    legend: Iterable[tuple[str, str]] = (),
    *,
    half: bool = False,
    window: Floats | None = None,
) -> Markup:
    """A map of the layers, the first at the bottom, with their labels and a scale bar.

    A map that gets `half` the page has larger letters. `legend` holds labels with their colours.
    A close-up shows only the `window`: its west, south, east and north.
    """
    view = _Viewport(layers, window)
    letter = max(view.width / (36 if half else 72), view.height / (38 if window is None else 26))
    drawn = [path for layer in layers for path in _drawn(layer, view)]
    words = tag("g", *_labels(layers, view, letter), *_scale_bar(view, letter), font_size=letter)
    drawing = svg(view.width, view.height + 2 * letter, title, *drawn, words, kind="map")
    return figure(drawing, title, legend)


class _Viewport:
    """The size of a drawing that holds all the layers. Calling it takes metres to the drawing."""

    def __init__(self, layers: Sequence[_Layer], window: Floats | None) -> None:
        corners = np.vstack(
            [
                shapely.bounds(layer.shapes).reshape(-1, 2)
                if isinstance(layer, Areas)
                else layer.xy.reshape(-1, 2)
                for layer in layers
                if not isinstance(layer, Shared)
            ]
        )
        corners = corners if window is None else window.reshape(2, 2)
        corners = corners[np.isfinite(corners).all(axis=1)]
        corners = corners if len(corners) else np.zeros((1, 2))
        span = np.ptp(corners, axis=0)
        self.per_metre = _SIDE / max(float(span.max()), _LEAST_SPAN_M)
        size = np.maximum(span * self.per_metre, _SIDE / 4) + 2 * _MARGIN
        self.width, self.height = size.tolist()
        self._middle = corners.min(axis=0) + span / 2
        self._window = window

    def shown(self, shapes: Shapes, least: float = 0.0) -> Shapes:
        """The parts of shapes that are in view; None where one is cut to under `least` of it."""
        if self._window is None:
            return shapes
        parts = np.asarray(shapely.clip_by_rect(shapes, *self._window))
        enough = np.minimum(least * shapely.box(*self._window).area, shapely.area(shapes) / 2)
        parts[shapely.area(parts) < enough] = None
        return parts

    def __call__(self, xy: Floats) -> Floats:
        centre = [self.width / 2, self.height / 2]
        return (xy - self._middle) * [self.per_metre, -self.per_metre] + centre


def _drawn(layer: _Layer, view: _Viewport) -> Iterable[Markup]:
    match layer:
        case Areas():
            return _areas(layer, view)
        case Dots():
            return _dots(layer, view)
        case Places():
            return ()
        case Shared():
            (x, y), scale = view(np.zeros(2)), view.per_metre
            matrix = f"matrix({scale:.8g} 0 0 {-scale:.8g} {x:.1f} {y:.1f})"
            used = tag("use", href=f"#{layer.key}", transform=matrix)
            return [tag("svg", used, width=view.width, height=view.height)]  # which clips it


def _rings(shapes: Shapes) -> Iterator[tuple[int, str]]:
    """Each ring's polygon and its path, in whole, relative steps to keep the page small."""
    parts, owners = shapely.get_parts(shapes, return_index=True)
    rings, of_part = shapely.get_rings(parts, return_index=True)
    for ring, owner in zip(rings, owners[of_part], strict=True):
        xy = np.rint(shapely.get_coordinates(ring)).astype(int)
        steps = np.diff(xy[:-1], axis=0)
        steps = steps[steps.any(axis=1)]
        if len(steps) >= 2:
            line = " ".join(map(str, steps.ravel().tolist())).replace(" -", "-")
            yield owner, f"M{xy[0, 0]} {xy[0, 1]}l{line}z"


def _areas(layer: Areas, view: _Viewport) -> Iterator[Markup]:
    """One path for all the polygons of each colour."""
    shapes = shapely.simplify(shapely.transform(view.shown(layer.shapes), view), _OUTLINE_PRECISION)
    paths: dict[str, list[str]] = defaultdict(list)
    for owner, ring in _rings(shapes):
        paths["none" if layer.colours is None else layer.colours[owner]].append(ring)
    for colour, pieces in paths.items():
        yield tag(
            "path",
            d="".join(pieces),
            fill=colour,
            fill_opacity="0.6",
            stroke=layer.outline,
            stroke_width=layer.width,
        )


def _dots(layer: Dots, view: _Viewport) -> Iterator[Markup]:
    """Two paths for the dots of each colour, rim and fill. A dot is a very short line."""
    places: dict[str, dict[str, None]] = defaultdict(dict)
    for (x, y), colour in zip(view(layer.xy.reshape(-1, 2)).tolist(), layer.colours, strict=True):
        if math.isfinite(x + y):
            places[colour][f"M{x:.0f} {y:.0f}h.1"] = None
    for colour, dots in places.items():
        for stroke, width in ((_INK, layer.size + 1.2), (colour, layer.size)):
            yield tag("path", d="".join(dots), stroke=stroke, stroke_width=width)


def _labels(layers: Sequence[_Layer], view: _Viewport, letter: float) -> Iterator[Markup]:
    """Each label that does not run into an earlier one. `letter` is the size of the font."""
    room = _Room(view)
    for layer in layers:
        if isinstance(layer, Places):
            yield from itertools.islice(
                _places(layer, view, room, _PLACE_SIZE * letter), layer.most
            )
            continue
        if isinstance(layer, Shared) or layer.labels is None:
            continue
        if isinstance(layer, Areas):
            precision_m, shapes = (
                _LABEL_PRECISION / view.per_metre,
                view.shown(layer.shapes, least=_LEAST_LABELLED),
            )
            spots = np.array([_pole_of_inaccessibility(each, precision_m) for each in shapes])
        else:
            spots = layer.xy + np.array([0, letter / view.per_metre])
        for (x, y), label in zip(view(spots.reshape(-1, 2)).tolist(), layer.labels, strict=True):
            if spot := room.take(label, letter, x, [y, y - 0.6 * letter, y + 0.6 * letter]):
                yield tag("text", label, x=spot[0], y=spot[1])


def _places(layer: Places, view: _Viewport, room: _Room, letter: float) -> Iterator[Markup]:
    """A name on each place that is in view and has room, or just above or below it."""
    spots = view(layer.xy)
    seen = np.flatnonzero(((spots > 0) & (spots < [view.width, view.height])).all(axis=1))
    for place in seen[: _TRIES_A_PLACE * layer.most]:
        (x, y), name = spots[place].tolist(), layer.names[place]
        name = name if len(name) <= _LONGEST_PLACE else name[: _LONGEST_PLACE - 1] + "…"
        if spot := room.take(name, letter, x, [y, y + letter, y - letter]):
            yield tag("text", name, x=spot[0], y=spot[1], font_size=letter, class_="place")


class _Room:
    """The room on a map that no label has taken yet."""

    def __init__(self, view: _Viewport) -> None:
        self._width, self._height = view.width, view.height
        self._taken: list[tuple[float, float, float, float]] = []

    def take(
        self, label: str, letter: float, x: float, ys: Iterable[float]
    ) -> tuple[float, float] | None:
        """The first of some spots that is free for a label, if any is."""
        reach, rise = _HALF_LETTER * letter * len(label), letter / 2
        for y in ys if label and math.isfinite(x) else ():
            x = min(max(x, reach), self._width - reach)
            y = min(max(y, rise), self._height - rise)
            if all(abs(x - a) > reach + w or abs(y - b) > rise + h for a, b, w, h in self._taken):
                self._taken.append((x, y, reach, rise))
                return x, y
        return None


def _pole_of_inaccessibility(shape: shapely.Geometry, precision: float) -> tuple[float, float]:
    """The point that lies furthest inside a shape, where its label goes."""
    if shape is None or not shape.area:
        return math.nan, math.nan
    parts = shapely.get_parts(shape)
    largest = shapely.simplify(parts[shapely.area(parts).argmax()], precision)
    return shapely.maximum_inscribed_circle(largest, precision).coords[0]


def _scale_bar(view: _Viewport, letter: float) -> Iterator[Markup]:
    most = view.width / 5 / view.per_metre
    power = 10 ** math.floor(math.log10(most))
    metres = max(step * power for step in (1, 2, 5) if step * power <= most)
    length, y = metres * view.per_metre, view.height + letter
    yield tag("path", d=f"M{_MARGIN} {y:.0f}h{length:.0f}", stroke=_INK, stroke_width=2)
    text = tr("{km:g} km", km=metres / 1000)
    yield tag("text", text, x=_MARGIN + length + letter * (0.5 + 0.3 * len(text)), y=y)
