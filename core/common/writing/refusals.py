"""Why an output cannot be written, in the planner's words."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import files
from ..errors import OutputError
from ..i18n import tr


class UnusableFileError(Exception):
    """A file cannot be used as it is. The text completes "{path} cannot be written:"."""


def cannot_write(path: object, why: object) -> OutputError:
    """The error for an output that cannot be written, with the reason."""
    return OutputError(tr("{path} cannot be written: {why}", path=path, why=why))


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Turn what the system or SQLite refuses in the block into an `OutputError` about `path`."""
    try:
        yield
    except (OSError, sqlite3.Error, UnusableFileError) as error:
        if isinstance(error, TimeoutError) or str(error) == "database is locked":
            raise OutputError(
                tr(
                    "Another program is using {path}. Run again when it has finished, or choose "
                    "another file.",
                    path=path,
                )
            ) from error
        if isinstance(error, OSError) and files.is_in_use(error) and not path.is_dir():
            raise OutputError(
                tr(
                    "{path} is open in QGIS or another program, or is protected, so it cannot be "
                    "replaced. Remove its layer from the project or close it there, or choose "
                    "another file.",
                    path=path,
                )
            ) from error
        raise cannot_write(path, getattr(error, "strerror", None) or error) from error


def would_be_lost() -> UnusableFileError:
    """The error for a file with layers, which could only be replaced whole."""
    return UnusableFileError(tr("its layers or sheets would be lost. Choose another file."))


def chart_would_be_lost(sheet: str) -> UnusableFileError:
    """The error for a sheet that holds more than cells."""
    return UnusableFileError(
        tr(
            "its sheet {sheet} has a chart or a named table, which would be lost. Choose another "
            "name for the sheet.",
            sheet=sheet,
        )
    )


def cannot_keep() -> UnusableFileError:
    """The error for a database or a workbook to which no layer can be added."""
    return UnusableFileError(
        tr(
            "it is damaged, protected or of another kind, so what it holds could not be kept. "
            "Choose another file, or delete this one."
        )
    )
