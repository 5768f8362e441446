"""The result page's button that makes the maps for the teams."""

from __future__ import annotations

from itertools import chain, count
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QLocale, Qt
from qgis.PyQt.QtWidgets import QApplication, QProgressDialog

from ...core.common.errors import OutputError
from ...core.common.files import legal_text
from ...core.common.i18n import tr
from ...core.interface.atlas import ATLAS
from ..layers.plans import fingerprint
from ..layers.stored import file_of
from ..processing.feedback import LiveFeedback
from ..qgis_host import PROVIDER_ID
from ..widgets.documents import open_document
from . import papers
from .runner import project_context
from .task import FinishedRun

_LETTER = 1  # the option of PAPER
_ON_LETTER = ("US", "CA", "MX", "CO", "CL", "VE", "CR", "GT", "PA", "PR", "DO", "SV", "PH")


def make_team_maps(finished: FinishedRun) -> str:
    """Make the PDF beside the plan and open it. Gives the words on where it is."""
    layer = finished.layers["OUTPUT_UNITS"]
    folder, made_of = papers.maps_folder(layer), fingerprint(layer)
    values = {
        "INPUT": layer,
        "PAPER": _LETTER if QLocale.system().name().rpartition("_")[2] in _ON_LETTER else None,
        "OUTPUT": str(_unused(folder)),
    }
    feedback, is_temporary = LiveFeedback(), file_of(layer) is None
    progress = QProgressDialog("", tr("Cancel"), 0, 100, QApplication.activeWindow())
    progress.setWindowTitle(tr(ATLAS.title))
    progress.setWindowModality(Qt.WindowModality.ApplicationModal)
    progress.setAutoReset(False)
    progress.setMinimumWidth(360)
    progress.canceled.connect(feedback.cancel)
    feedback.headline.connect(progress.setLabelText)
    feedback.progressChanged.connect(lambda percent: progress.setValue(int(percent)))
    progress.show()
    algorithm = QgsApplication.processingRegistry().algorithmById(f"{PROVIDER_ID}:{ATLAS.id}")
    try:
        results, succeeded = algorithm.run(values, project_context(), feedback)
    finally:
        if not sip.isdeleted(progress):
            progress.hide()
            progress.deleteLater()
    if not succeeded:
        raise OutputError("\n".join(feedback.errors) or tr("The run failed."))
    path = results["OUTPUT"]
    papers.stamp_maps(Path(path), made_of)
    sentences = [
        *feedback.warnings,
        tr("The maps are in {path}.", path=path),
    ]
    if results["LAYOUT"]:
        sentences.append(
            tr("Their layout is '{name}', under Project > Layouts.", name=results["LAYOUT"])
        )
    if is_temporary:
        sentences.append(tr("That file is temporary: save a copy to keep it."))
    try:
        open_document(path)
    except OutputError as error:
        sentences.append(str(error))
    return " ".join(sentences)


def _unused(folder: Path) -> Path:
    """Earlier maps may be open in a viewer, or may be the user's own export."""
    stem = legal_text(tr(ATLAS.title))
    names = chain([stem], (f"{stem} ({k})" for k in count(2)))
    return next(path for name in names if not (path := folder / f"{name}.pdf").exists())
