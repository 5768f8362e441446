"""Where a layer is, in the words that QGIS uses: "path|layername=name|subset=filter"."""

from __future__ import annotations

import re
import zipfile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from .errors import InputError
from .i18n import short_list, tr

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
MAP_SUFFIXES = (".shp", ".gpkg", ".geojson", ".gml", ".kml", ".tab", ".fgb")


class Source(NamedTuple):
    """A file, with perhaps the name of a layer in it and a filter on its rows."""

    path: Path
    layer: str | None = None
    subset: str | None = None

    @classmethod
    def parse(cls, text: str) -> Source:
        """Read a source as QGIS writes it. Options other than the layer's name are left out."""
        text, _, subset = text.partition("|subset=")
        path, *options = text.split("|")
        named = dict(option.partition("=")[::2] for option in options)
        return cls(Path(path), named.get("layername"), subset or None)

    @property
    def is_table(self) -> bool:
        """Whether the engine's own table reader takes it."""
        if self.subset:
            return False
        if self.path.suffix.lower() == ".zip":
            return bool(zipped(self.path, TABLE_SUFFIXES)) and not zipped(self.path, MAP_SUFFIXES)
        return self.path.name.lower().removesuffix(".gz").endswith(TABLE_SUFFIXES)

    @property
    def names_its_encoding(self) -> bool:
        """Whether a shapefile, zipped or not, comes with a .cpg file."""
        beside = (self.path.with_suffix(suffix) for suffix in (".cpg", ".CPG"))
        return any(path.exists() for path in beside) or bool(zipped(self.path, (".cpg",)))

    @property
    def in_words(self) -> str:
        """The file's name, with its sheet or layer. Not its folder, which may name a user."""
        if not self.layer or self.layer == self.path.stem:
            return self.path.name
        if self.is_table:
            return tr("{file}, sheet {sheet}", file=self.path.name, sheet=self.layer)
        return tr("{file}, layer {layer}", file=self.path.name, layer=self.layer)

    def unreadable(self, why: object) -> InputError:
        """The error to raise when the file cannot be read."""
        if self.path.suffix.lower() in (".parquet", ".geoparquet"):
            why = tr(
                "GeoParquet is not supported here. Give the layer as a GeoPackage, a shapefile or "
                "GeoJSON."
            )
        return InputError(tr("{path} cannot be read: {why}", path=self.path, why=why))


def layer_position(text: str) -> int | None:
    """The number in a source that names its layer by position, as "path|layerid=2" does."""
    found = re.search(r"\|layerid=(\d+)", text)
    return int(found[1]) if found else None


class LayerChoice(NamedTuple):
    """The layer that was taken from a file, with what to tell the user of that choice."""

    name: str
    notes: list[str]
    warnings: list[str]


def choose_layer(file: str, kinds: dict[str, str | None], wanted: tuple[str, ...]) -> LayerChoice:
    """The first layer that may be of a `wanted` kind, with notes and warnings on that choice.

    A kind is "point", "line", "polygon", "table", or None where the file does not say.
    """
    if not kinds:
        raise InputError(tr("{path} holds no layer.", path=file))
    fitting = [name for name, kind in kinds.items() if not wanted or kind in (None, *wanted)]
    if "table" in wanted:  # any table may pass, so the kinds count in their order
        rank = {name: wanted.index(kinds[name] or wanted[0]) for name in fitting}
        fitting = [name for name in fitting if rank[name] == min(rank.values())]
    name, *others = fitting or kinds
    words = tr("No layer of {file} was named, so {layer} was read.", file=file, layer=name)
    if fitting and others:
        advice = tr(
            "It also has {others}. To choose, add |layername={other} to the path.",
            others=short_list(others, most=10),
            other=others[0],
        )
        return LayerChoice(name, [], [f"{words} {advice}"])
    return LayerChoice(name, [words] if len(kinds) > 1 else [], [])


def zipped(path: Path, suffixes: tuple[str, ...]) -> list[str]:
    """The files of these kinds in a zip, without the shadow copies that a Mac adds."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = map(PurePosixPath, archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return []
    return [str(m) for m in members if m.suffix.lower() in suffixes and m.name[:2] != "._"]
