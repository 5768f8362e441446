"""Where a layer is, in the words that QGIS uses: "path|layername=name|subset=filter"."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


class Source(NamedTuple):
    path: Path
    layer: str | None = None
    subset: str | None = None

    @classmethod
    def parse(cls, text: str) -> Source:
        text, _, subset = text.partition("|subset=")
        path, *options = text.split("|")
        named = dict(option.partition("=")[::2] for option in options)
        return cls(Path(path), named.get("layername"), subset or None)

    @property
    def is_table(self) -> bool:
        """Whether the engine's own table reader takes it."""
        return self.path.suffix.lower() in TABLE_SUFFIXES and not self.subset
