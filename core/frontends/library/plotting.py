"""Drawing a result layer with matplotlib, which is an optional extra."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import geopandas as gpd

from ...common.errors import InputError
from ...common.i18n import tr
from ...interface.results import OTHER_COLOUR, LabelPiece, Shade, Style
from .layers import ResultFrame

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS_PER_MM = 72 / 25.4
_PLAIN = Style("", None, [Shade(None, "", "#56b4e9")])
_MOST_IN_LEGEND = 24  # a longer one would be taller than the map


def draw(
    layers: Mapping[str, ResultFrame], output: str | None, number: int, ax: Axes | None
) -> Axes:
    """Draw the layer `output`, or else the first with geometry, in its style of that `number`."""
    try:
        from matplotlib import patches, pyplot
    except ImportError as error:
        raise ImportError(
            tr("Plotting needs matplotlib: pip install 'care-districts[plot]'")
        ) from error
    maps = {k: layer for k, layer in layers.items() if isinstance(layer.frame, gpd.GeoDataFrame)}
    layer = maps.get(output.upper()) if output else next(iter(maps.values()), None)
    if layer is None:
        raise InputError(tr("This outcome has no such map to draw."))
    style = (layer.output.styles or [_PLAIN])[number]
    ax = ax or pyplot.subplots(figsize=(8, 8), layout="constrained")[1]
    frame = layer.frame[layer.frame.geometry.notna() & ~layer.frame.is_empty]
    cells = frame[layer.names.get(style.column, style.column)] if style.column else None
    colours = style.shades[0].colour if cells is None else [_colour(style, c) for c in cells]
    outline = {"edgecolor": style.outline} if frame.geom_type.str.contains("Polygon").all() else {}
    width = style.width * _POINTS_PER_MM
    frame.plot(ax=ax, color=colours, alpha=style.opacity, linewidth=width, **outline)
    if style.label:
        rows = frame.to_dict("records")
        for row, point in zip(rows, frame.representative_point(), strict=True):
            text = "".join(_label_text(piece, row, layer.names) for piece in style.label)
            ax.text(point.x, point.y, text, ha="center", va="center", size=7, parse_math=False)
    if cells is not None and len(style.shades) <= _MOST_IN_LEGEND:
        keys = [patches.Patch(color=shade.colour, alpha=style.opacity) for shade in style.shades]
        labels = [shade.label.replace("$", r"\$") for shade in style.shades]
        ax.legend(keys, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    ax.set_axis_off()
    return ax


def _colour(style: Style, cell: Any) -> str:
    for shade in style.shades:
        if style.is_graduated:
            low, high = shade.value
            if low <= cell <= high:
                return shade.colour
        elif str(shade.value) == str(cell):
            return shade.colour
    return OTHER_COLOUR


def _label_text(piece: LabelPiece, row: dict[str, Any], names: dict[str, str]) -> str:
    if "text" in piece:
        return piece["text"]
    cell = row[names.get(piece["column"], piece["column"])]
    if not cell and "fallback" in piece:
        return _label_text({"column": piece["fallback"]}, row, names)
    if "decimals" not in piece or cell is None:
        return "" if cell is None else str(cell)
    sign = "+" if piece.get("signed") else "-"
    return tr("{cell:{sign}z,.{decimals}f}", cell=cell, sign=sign, decimals=piece["decimals"])
