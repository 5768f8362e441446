"""Lists of percentages, as people type them."""

from __future__ import annotations

import re

from ...common.errors import InputError
from ...common.i18n import tr


def percentages(text: str, parameter: str) -> list[float]:
    """A list such as "5, 7.5, 10" or "5; 7,5; 10", as fractions."""
    listed = text.replace("%", " ").strip(",; ")
    if ";" in listed:
        listed = re.sub(r"(?<=\d),(?=\d)", ".", listed)
    words = re.split(r"[,;\s]+", listed)
    if not all(re.fullmatch(r"\d+\.?\d*|\.\d+", word) for word in words):
        raise InputError(
            tr(
                "{name} is '{text}', but must be percentages separated by commas, such as 5, 7.5.",
                name=parameter,
                text=text,
            )
        )
    return [float(word) / 100 for word in words]
