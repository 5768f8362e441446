"""Reads a gettext .po file, as translators' tools save it.

Python's `gettext` reads only compiled .mo files, and the QGIS plugin repository refuses binaries.
"""

from __future__ import annotations

import codecs
import gettext
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

# A quoted string after its keyword, or alone if it continues the line above.
_LINE = re.compile(rb'(msg[\w\[\]]+)?\s*"(.*)"')
_CHARSET = re.compile(rb"charset=([\w-]+)")
_PLURAL_RULE = re.compile(rb"Plural-Forms:.*\bplural\s*=([^;\n]+)")


class Catalogue(NamedTuple):
    """The translations into one language."""

    # By the English text, or its singular: one translation, or one for each plural form.
    forms: Mapping[str, tuple[str, ...]]
    form_for: Callable[[int], int]  # from a count to the position of the form that it takes


ENGLISH = Catalogue({}, lambda count: int(count != 1))


class _Entry(NamedTuple):
    """One entry of a file, not yet decoded."""

    fuzzy: bool  # a guess, which no translator has confirmed
    strings: dict[bytes, bytes]  # by keyword: msgid, msgstr, msgstr[0] and so on


def parse_po(data: bytes) -> Catalogue:
    """The catalogue in a file's bytes.

    Entries that are fuzzy, obsolete or not wholly translated are left out, and so are those with
    a context (msgctxt), which nothing asks for.
    """
    entries = {e.strings[b"msgid"]: e for e in _entries(data) if b"msgctxt" not in e.strings}
    header = entries.pop(b"").strings[b"msgstr"] if b"" in entries else b""
    charset, rule = _CHARSET.search(header), _PLURAL_RULE.search(header)
    encoding = charset[1].decode() if charset else "utf-8"
    forms = {}
    for text, (fuzzy, strings) in entries.items():
        translations = [each for keyword, each in strings.items() if keyword.startswith(b"msgstr")]
        if translations and all(translations) and not fuzzy:
            forms[text.decode(encoding)] = tuple(each.decode(encoding) for each in translations)
    return Catalogue(forms, gettext.c2py(rule[1].decode()) if rule else ENGLISH.form_for)


def _entries(data: bytes) -> list[_Entry]:
    entries: list[_Entry] = []
    fuzzy, keyword = False, b""
    for line in map(bytes.strip, data.removeprefix(codecs.BOM_UTF8).splitlines()):
        if line.startswith(b"#,"):
            fuzzy |= b"fuzzy" in line
        elif line.startswith(b"#~"):  # an obsolete entry, to which the flags above belonged
            fuzzy = False
        elif match := _LINE.fullmatch(line):
            if match[1] == b"msgctxt" or (match[1] == b"msgid" and keyword != b"msgctxt"):
                entries.append(_Entry(fuzzy, {}))
                fuzzy = False
            keyword, strings = match[1] or keyword, entries[-1].strings
            strings[keyword] = strings.get(keyword, b"") + _unescaped(match[2])
    return entries


def _unescaped(string: bytes) -> bytes:
    """The escapes are those of C, and each stands for a byte."""
    return string.decode("unicode_escape").encode("latin-1")
