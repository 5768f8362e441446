"""What a bug report needs, from both sides of the engine, and a window to copy it from."""

from __future__ import annotations

import platform
import subprocess  # nosec B404

from qgis.core import Qgis
from qgis.PyQt.QtCore import QT_VERSION_STR
from qgis.PyQt.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from ..core.common.diagnostics import as_text, system_facts, without_home
from ..core.common.errors import EngineError
from ..core.common.i18n import tr
from .engine.interpreter import spawn
from .engine.locate import find_engine
from .qgis_host import qgis_host

_PATIENCE_SECONDS = 15  # for the engine to list its packages, while QGIS waits


def diagnostics() -> str:
    """The versions of the plugin, QGIS and the engine, without the user's home folder."""
    qgis = f"{Qgis.QGIS_VERSION}, Qt {QT_VERSION_STR}, Python {platform.python_version()}"
    return without_home(f"{as_text({**system_facts(), 'QGIS': qgis})}\n{_of_engine()}")


def _of_engine() -> str:
    try:
        command = find_engine(qgis_host()).command("care_districts.core.common.diagnostics")
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
        with spawn(command, None, stderr=subprocess.STDOUT, **streams) as process:
            try:
                return process.communicate(timeout=_PATIENCE_SECONDS)[0].decode(errors="replace")
            finally:
                process.kill()
    except (EngineError, OSError, subprocess.TimeoutExpired) as error:
        return as_text({"Engine": str(error)})


class DiagnosticsDialog(QDialog):
    """Shows the diagnostics, with a button to copy them."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Diagnostics for a bug report"))
        self.text = QPlainTextEdit(diagnostics(), readOnly=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        copy = buttons.addButton(tr("Copy"), QDialogButtonBox.ButtonRole.ActionRole)
        copy.clicked.connect(lambda: QApplication.clipboard().setText(self.text.toPlainText()))
        layout = QVBoxLayout(self)
        layout.addWidget(self.text)
        layout.addWidget(buttons)
        self.resize(640, 420)
