"""What statistics offices write beside a number, or in place of one that they withhold."""

from __future__ import annotations

import re

# Eurostat's letters (p for provisional, e for estimated…), those of Statistics Canada, and others.
_FLAGGED = re.compile(r"(.*\d)\s*(?:[bcdefinprsuz]{1,3}|[EPR]|\*+|†|[(\[][a-z][)\]])")
_WITHHELD = re.compile(
    r"[\W_]*(?:[a-z]|n\W?[adp]|null|nan)?[\W_]*"  # "-", "..", "x", "(X)", ": c", "n/a"
    r"|[<≤]=?\s*\d+"
    r"|-(\d)\1{2,}\d?",  # a code that is no count: -99997, -666666666
    re.IGNORECASE,
)


def without_flag(text: str) -> str:
    """A figure without the flag that follows it: "120 p" is "120"."""
    return flagged[1] if (flagged := _FLAGGED.fullmatch(text)) else text


def is_withheld(text: str) -> bool:
    """Whether the text stands for a figure that is not given, as "..", "x" and "<5" do."""
    return bool(text and _WITHHELD.fullmatch(text))
