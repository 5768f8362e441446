"""Versions and the system, for a bug report. It works where the engine's packages do not."""

from __future__ import annotations

import os
import platform
import sys
from importlib.metadata import distributions
from pathlib import Path

from .about import ROOT, VERSION
from .i18n import locale_in_use


def system_facts() -> dict[str, str]:
    """The product, the system and the locale. In English, because developers read them."""
    return {
        "Care Districts": VERSION,
        "Folder": without_home(str(ROOT)),
        "System": platform.platform(),
        "Cores": str(os.cpu_count()),
        "Locale": " ".join(locale_in_use().variables().values()),
    }


def engine_facts() -> dict[str, str]:
    """The Python of this process, and the version of each package that it has."""
    packages = sorted({f"{each.name} {each.version}" for each in distributions()}, key=str.lower)
    return {
        "Engine": f"Python {platform.python_version()} ({without_home(sys.executable)})",
        "Packages": ", ".join(packages),
    }


def without_home(text: str) -> str:
    """Text with ~ for the home folder, which is often the user's name."""
    return text.replace(f"{Path.home()}{os.sep}", f"~{os.sep}")


def as_text(found: dict[str, str]) -> str:
    """Facts as lines of "name: value"."""
    return "\n".join(f"{name}: {value}" for name, value in found.items())


if __name__ == "__main__":
    sys.stdout.buffer.write(as_text(engine_facts()).encode(errors="replace"))
