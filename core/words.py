"""Text for people. Every sentence that a user reads passes through `tr`."""

from __future__ import annotations

from collections.abc import Iterable


def tr(text: str, /, **values: object) -> str:
    """A whole sentence, as a literal, with its `{placeholders}` filled in."""
    return text.format(**values) if values else text


def some(names: Iterable[object], most: int = 3) -> str:
    """A short list: "Huy", "Huy and Spa", "Huy, Spa, Visé and 4 more"."""
    words = [str(name) for name in names]
    if len(words) > most + 1:
        return tr(
            "{names} and {count} more", names=", ".join(words[:most]), count=len(words) - most
        )
    if len(words) > 1:
        return tr("{names} and {last}", names=", ".join(words[:-1]), last=words[-1])
    return "".join(words)


def aligned(header: list[str], rows: list[list[str]]) -> str:
    """A table for a log, in columns of equal width."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    return "\n".join(
        "  ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in [header, *rows]
    )
