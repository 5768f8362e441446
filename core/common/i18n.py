"""Text for people. Every sentence that a user reads passes through `tr`.

A catalogue is a JSON object from English to another language; `scripts/translations.py` keeps
them up to date. Until `use` is called, the locale is the one that a parent process handed down in
`Locale.variables`, or else English.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable
from functools import cache
from numbers import Real
from string import Formatter
from typing import Any, NamedTuple

from .about import ROOT

CATALOGUES = ROOT / "resources" / "translations"
_LANGUAGE, _NUMBERS = "CARE_DISTRICTS_LANGUAGE", "CARE_DISTRICTS_NUMBERS"


class Locale(NamedTuple):
    """A language, as "fr" or "fr_BE", and the marks of numbers, which users choose apart."""

    language: str = "en"
    thousands: str = ","
    decimal: str = "."

    def variables(self) -> dict[str, str]:
        """For the environment of a child process. Numbers are given by an example."""
        return {_LANGUAGE: self.language, _NUMBERS: f"1{self.thousands}234{self.decimal}5"}

    def overridden(self) -> Locale:
        """With whatever those variables say in this process."""
        example = re.fullmatch(r"1(\D?)234(\D)5", os.environ.get(_NUMBERS, ""))
        marks = example.groups() if example else self[1:]
        return Locale(os.environ.get(_LANGUAGE) or self.language, *marks)


class _Speaker(Formatter):
    def __init__(self) -> None:
        self.locale = Locale().overridden()

    def format_field(self, value: Any, format_spec: str) -> str:
        """A number without a format, such as a year or what the user typed, stays as it is."""
        text = format(value, format_spec)
        if format_spec and isinstance(value, Real):
            if re.fullmatch(r"-[0.]+", text):
                text = format(0.0, format_spec)
            marks = {ord(","): self.locale.thousands, ord("."): self.locale.decimal}
            return text.translate(marks)
        return text


_speaker = _Speaker()


def use(locale: Locale) -> None:
    _speaker.locale = locale


def locale_in_use() -> Locale:
    return _speaker.locale


def languages() -> list[str]:
    """Those that have a catalogue."""
    return sorted(path.stem for path in CATALOGUES.glob("*.json"))


@cache
def catalogue(language: str) -> dict[str, str]:
    """Empty for English, and for a language that has none."""
    code = re.split("[^a-z]", language.lower())[0]
    if code not in languages():
        return {}
    return json.loads((CATALOGUES / f"{code}.json").read_text(encoding="utf-8"))


def tr(text: str, /, **values: object) -> str:
    """A whole sentence, as a literal, with its `{placeholders}` filled in."""
    text = catalogue(_speaker.locale.language).get(text) or text
    return _speaker.vformat(text, (), values) if values else text


def translation_notice() -> str:
    """What a reader must know of the language in use; nothing if that is English."""
    if not catalogue(_speaker.locale.language):
        return ""
    return tr("Machine translation from English. It may contain mistakes.")


def short_list(names: Iterable[object], most: int = 3) -> str:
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
