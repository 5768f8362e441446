"""The command `care-districts`, which takes the words of `qgis_process` and needs no QGIS."""

from .cli import main

__all__ = ["main"]
