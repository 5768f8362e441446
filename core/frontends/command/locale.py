"""The locale of whoever types the command."""

from __future__ import annotations

import locale
import os
import sys

from ...common.i18n import Locale

_NO_LOCALE = ("C", "POSIX")
_ENGLISH_MARKS = Locale().thousands, Locale().decimal


def system_locale() -> Locale:
    """The user's locale, by gettext's variables or, on Windows, the language of the display."""
    language = _first_set("LC_ALL", "LC_MESSAGES", "LANG")
    if language.partition(".")[0] not in _NO_LOCALE:
        language = os.environ.get("LANGUAGE", "").partition(":")[0] or language
    if sys.platform == "win32" and not language:
        from ctypes import windll

        language = locale.windows_locale.get(windll.kernel32.GetUserDefaultUILanguage(), "")
    return Locale(language or "en", *_number_marks()).overridden()


def _first_set(*variables: str) -> str:
    return next(filter(None, map(os.environ.get, variables)), "")


def _number_marks() -> tuple[str, str]:
    """The system's marks for thousands and for decimals.

    The process goes back to the C locale, in which libraries write their numbers.
    """
    try:
        locale.setlocale(locale.LC_NUMERIC, "")
        marks = locale.localeconv()
    except locale.Error:  # one that is not installed
        return _ENGLISH_MARKS
    finally:
        locale.setlocale(locale.LC_NUMERIC, "C")
    found = marks["thousands_sep"], marks["decimal_point"]
    return _ENGLISH_MARKS if found == ("", ".") else found
