"""What a job gives back: plain data that survives a trip through JSON."""

from __future__ import annotations

from base64 import b64decode
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict

ColumnKind = Literal["int", "float", "text", "bool"]
GeometryType = Literal["MultiPolygon", "LineString", "Point"]
OTHER_COLOUR = "#bbbbbb"  # for a value that no shade of a style covers


@dataclass
class Column:
    """A new field of an output. `alias` is its title for people, and None an empty cell."""

    name: str
    kind: ColumnKind
    alias: str
    values: list[Any]


@dataclass
class Shade:
    """One entry of a legend: for a `value`, or for a range that is given as `[low, high]`."""

    value: Any
    label: str
    colour: str


class LabelPiece(TypedDict, total=False):
    """A part of a label: a fixed `text`, or the cell of a `column`.

    An empty cell gives way to that of the column `fallback`. A number is rounded to `decimals`,
    and shows its plus sign if it is `signed`.
    """

    text: str
    column: str
    fallback: str
    decimals: int
    signed: bool


@dataclass
class Style:
    """A way to draw a layer, by the column `column`; None draws all in the first shade.

    The pieces of `label` are joined. Widths and sizes are in millimetres.
    """

    name: str
    column: str | None
    shades: list[Shade]
    label: list[LabelPiece] = field(default_factory=list)
    outline: str = "#333333"
    width: float = 0.3
    size: float = 2.0
    opacity: float = 1.0
    hatched: str | None = None  # a column that is 1 for the areas that QGIS is to hatch

    @property
    def is_graduated(self) -> bool:
        """Whether its shades stand for ranges, and not for single values."""
        return bool(self.shades) and isinstance(self.shades[0].value, list)


@dataclass
class OutputLayer:
    """New features, or rows of an input with new columns.

    With `extends` naming a layer parameter, feature k is that input's row number `rows[k]` with
    all its fields, and `columns` follow them. `replaced` then gives new values for some of those
    fields, and `shapes` new geometry; None in either keeps what the input has. Where features
    in a row come from the same row of the input, only the first has the fields `given_once`.

    `shapes` holds hexadecimal WKB of the type `geometry`, in the CRS of the parameter `crs_of`.
    `geometry` is None for a table, and for a layer that keeps the type of the one that it extends.
    The first of `styles` is the default.

    Where the caller holds no such input, `crs` gives the CRS as a code or as WKT, and `copied` has
    the fields that would have come from it.
    """

    title: str
    columns: list[Column]
    geometry: GeometryType | None = None
    shapes: list[str | None] | None = None
    crs_of: str = "INPUT"
    extends: str | None = None
    rows: list[int] = field(default_factory=list)
    replaced: dict[str, list[Any]] = field(default_factory=dict)
    styles: list[Style] = field(default_factory=list)
    given_once: list[str] = field(default_factory=list)
    crs: str | None = None
    copied: list[Column] = field(default_factory=list)

    def repeats_row(self, feature: int) -> bool:
        """Whether a feature comes from the same row of the input as the one before it."""
        return feature > 0 and self.rows[feature] == self.rows[feature - 1]


@dataclass
class Result:
    """All that a job gives back.

    `layers`, `files` (their text) and `binaries` (their bytes, in Base64) are keyed by output name,
    `values` by returned name. `record` says what made the result, and is stored with each layer.
    """

    layers: dict[str, OutputLayer] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    record: dict[str, Any] = field(default_factory=dict)
    binaries: dict[str, str] = field(default_factory=dict)

    def contents(self) -> dict[str, bytes]:
        """What is to be written to each file. Text is in UTF-8."""
        texts = {name: text.encode() for name, text in self.files.items()}
        return {**texts, **{name: b64decode(data) for name, data in self.binaries.items()}}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Result:
        """The result that the engine sent as JSON."""
        layers = {name: _layer(layer) for name, layer in data["layers"].items()}
        return cls(**{**data, "layers": layers})


def _layer(data: dict[str, Any]) -> OutputLayer:
    columns = [Column(**column) for column in data["columns"]]
    styles = [
        Style(**{**style, "shades": [Shade(**shade) for shade in style["shades"]]})
        for style in data["styles"]
    ]
    copied = [Column(**column) for column in data["copied"]]
    return OutputLayer(**{**data, "columns": columns, "styles": styles, "copied": copied})
