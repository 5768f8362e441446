"""Translation, and numbers in the user's locale. Every sentence passes through `tr` or `trn`.

Each language has a gettext catalogue, a .po file, which `scripts/translations.py` keeps up to
date. Until `use` is called, the locale is the one that a parent process handed down in
`Locale.variables`, or else English.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from functools import cache
from numbers import Real
from string import Formatter
from typing import Any, NamedTuple

from .about import ROOT
from .gettext_po import ENGLISH, Catalogue, parse_po

CATALOGUES = ROOT / "resources" / "translations"
_LANGUAGE, _NUMBERS = "CARE_DISTRICTS_LANGUAGE", "CARE_DISTRICTS_NUMBERS"  # environment variables


class Locale(NamedTuple):
    """A language, as "fr" or "fr_BE", and the marks of numbers, which users choose apart."""

    language: str = "en"
    thousands: str = ","
    decimal: str = "."

    def variables(self) -> dict[str, str]:
        """The environment variables that hand this locale to a child process.

        The marks of numbers are given by an example, such as "1.234,5".
        """
        return {_LANGUAGE: self.language, _NUMBERS: f"1{self.thousands}234{self.decimal}5"}

    def overridden(self) -> Locale:
        """This locale, changed by whichever of those variables are set in this process."""
        example = re.fullmatch(r"1(\D?)234(\D)5", os.environ.get(_NUMBERS, ""))
        marks = example.groups() if example else self[1:]
        return Locale(os.environ.get(_LANGUAGE) or self.language, *marks)


class _LocaleFormatter(Formatter):
    """Holds the locale in use, and fills in placeholders with its marks of numbers."""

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


_formatter = _LocaleFormatter()


def use(locale: Locale) -> None:
    """Set the locale of every later text in this process."""
    _formatter.locale = locale


def locale_in_use() -> Locale:
    """The locale that texts follow in this process."""
    return _formatter.locale


def languages() -> list[str]:
    """The codes of the languages that have a catalogue, such as "fr"."""
    return sorted(path.stem for path in CATALOGUES.glob("*.po"))


@cache
def catalogue(language: str) -> Catalogue:
    """The translations for a language such as "fr_BE": none if it has no catalogue, as English."""
    code = re.split("[^a-z]", language.lower())[0]
    if code not in languages():
        return ENGLISH
    return parse_po((CATALOGUES / f"{code}.po").read_bytes())


def tr(text: str, /, **values: object) -> str:
    """A text in the language in use, with its `{placeholders}` filled in.

    Pass a whole sentence, as a literal, so that it can be extracted and translated.
    """
    text = catalogue(_formatter.locale.language).forms.get(text, (text,))[0]
    return _formatter.vformat(text, (), values) if values else text


def trn(singular: str, plural: str, count: int, /, **values: object) -> str:
    """Like `tr`, in the plural form that the language in use has for `count`.

    Both texts are literals. `{count}` is a placeholder too, which a form may leave out.
    """
    translated = catalogue(_formatter.locale.language)
    forms, form = translated.forms.get(singular, ()), translated.form_for(int(count))
    text = forms[form] if form < len(forms) else (singular, plural)[ENGLISH.form_for(count)]
    return _formatter.vformat(text, (), dict(values, count=count))


def translation_notice() -> str:
    """The notice that the language in use is a machine translation; empty for English."""
    if not catalogue(_formatter.locale.language).forms:
        return ""
    return tr("Machine translation from English. It may contain mistakes.")


def short_list(names: Iterable[object], most: int = 3) -> str:
    """Names in a sentence, cut short after `most`: "Huy and Spa", "Huy, Spa, Visé and 4 more"."""
    words = [str(name) for name in names]
    if len(words) > most + 1:
        listed, rest = ", ".join(words[:most]), len(words) - most
        return trn("{names} and {count:,} more", "{names} and {count:,} more", rest, names=listed)
    if len(words) > 1:
        return tr("{names} and {last}", names=", ".join(words[:-1]), last=words[-1])
    return "".join(words)


def aligned(header: list[str], rows: list[list[str]]) -> str:
    """A table as plain text for a log, with each column aligned to the right."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    return "\n".join(
        "  ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in [header, *rows]
    )
