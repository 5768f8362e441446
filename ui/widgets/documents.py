"""Showing a report, a workbook or a PDF in the system's own program."""

from __future__ import annotations

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...core.common.errors import OutputError
from ...core.common.i18n import tr


def open_document(path: str) -> None:
    """Open a file outside QGIS. Raises `OutputError`, which says where it is, if that fails."""
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        raise OutputError(tr("No program would open {path}.", path=path))
