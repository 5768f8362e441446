"""Writing a layout's atlas as one PDF, whole or not at all."""

from __future__ import annotations

import re
from pathlib import Path

from qgis.core import Qgis, QgsFeedback, QgsLayoutExporter, QgsPrintLayout

from ...core.common import files
from ...core.common.errors import CareDistrictsError
from ...core.common.writing import AtomicWriter, readback, writing_to
from .pace import Pace

_DPI = 200  # of a base map. All else is lines and text
_NEARLY_FULL_KB = 1024
_PAGE = re.compile(rb"/Type /Page\b")
_END = re.compile(rb"startxref\s+(\d+)\s+%%EOF\s*$")


def export(layout: QgsPrintLayout, path: Path, pace: Pace) -> int:
    """Draw every page, and count them. The layout keeps these settings for the user's exports."""
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.forceVectorOutput = True
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    layout.renderContext().setDpi(_DPI)
    layout.setCustomProperty("forceVector", 1)
    layout.setCustomProperty("pdfTextFormat", int(settings.textRenderFormat))
    layout.setCustomProperty("singleFile", True)
    pages, start, stopped = QgsFeedback(), pace.feedback.progress(), []

    def between_pages(percent: float) -> None:
        pace.feedback.setProgress(start + percent * (1 - start / 100))
        if why := pace.why_stop():
            stopped.append(why)
            pages.cancel()

    pages.progressChanged.connect(between_pages)
    with AtomicWriter() as writer:
        draft = writer.path_for(path)
        result, error = QgsLayoutExporter.exportToPdf(layout.atlas(), str(draft), settings, pages)
        if stopped:
            raise CareDistrictsError(stopped[0])
        with writing_to(path):
            if result != QgsLayoutExporter.ExportResult.Success or not _is_whole(draft):
                files.check_room(draft.parent, _NEARLY_FULL_KB)  # Qt says nothing of a full disk
                raise OSError(error) if error else readback.not_whole()
            return len(_PAGE.findall(draft.read_bytes()))


def _is_whole(path: Path) -> bool:
    """Whether a PDF has its end, and its index is where the end says."""
    content = path.read_bytes() if path.is_file() else b""
    end = _END.search(content[-100:])
    return end is not None and content.startswith(b"xref", int(end[1]))
