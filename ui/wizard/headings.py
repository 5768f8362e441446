"""The headings of a spreadsheet as the engine reads them.

QGIS takes a title for the header, and then calls the columns Field1, Field2 and so on.
"""

from __future__ import annotations

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.interface.demand import PREVIEW_TABLE
from ...core.interface.validation import PATIENTS_HEADINGS, VALIDATE
from ..layers.read import table_file
from ..widgets.form import Form
from .checker import Checker, CheckResult
from .steps import RunStep


class UnitsHeadings(QObject):
    """Offers the headings of a table of units in the boxes of its fields."""

    def __init__(self, form: Form, checker: Checker) -> None:
        super().__init__(form)
        self._form, self._checker, self._is_due = form, checker, False
        form.editors["INPUT"].layer_changed.connect(self._chosen)

    def read(self) -> None:
        """Ask for the headings, unless they are known."""
        layer = self._form.layer("INPUT")
        if self._is_due and layer is not None and (table := table_file(layer)) is not None:
            values = {"TABLE": str(table.path), "SHEET": table.layer}
            self._checker.ask(RunStep.of(PREVIEW_TABLE, values), self._offer)

    def _chosen(self) -> None:
        self._is_due = True

    def _offer(self, result: CheckResult) -> None:
        self._is_due = False
        self._form.offer_fields("INPUT", result.values.get("COLUMNS", []))


class PatientsHeadings(QObject):
    """Offers the headings of the list of patients, and chooses those of their visits."""

    changed = pyqtSignal()

    def __init__(self, form: Form, checker: Checker) -> None:
        super().__init__(form)
        self._form, self._checker, self._is_due = form, checker, False
        self.is_guessing = False  # no run may start, as the period may be about to change
        self._found = ""
        form.editors["PATIENTS"].layer_changed.connect(self._chosen)
        form.editors["PATIENT_VISITS_FIELD"].changed.connect(self._visits_chosen)
        form.restored.connect(self._restored)

    @property
    def of_visits(self) -> str:
        """The heading that the run will take visits or care from, which may name their period."""
        return self._form["PATIENT_VISITS_FIELD"] or self._found

    def read(self) -> None:
        """Ask for the headings, unless they are known."""
        if self._is_due:
            values = {"PATIENTS": self._form["PATIENTS"], "PAGE": PATIENTS_HEADINGS}
            self._checker.ask(RunStep.of(VALIDATE, values), self._offer)

    def _chosen(self, layer: QgsVectorLayer | None) -> None:
        self._is_due = self.is_guessing = layer is not None
        self._found = ""
        self.changed.emit()

    def _restored(self) -> None:
        self.is_guessing = False

    def _visits_chosen(self) -> None:
        if self._form["PATIENT_VISITS_FIELD"]:
            self.is_guessing = False
        self.changed.emit()

    def _offer(self, result: CheckResult) -> None:
        if not self._is_due:
            return
        form, found, was_guessing = self._form, result.values, self.is_guessing
        self._is_due = self.is_guessing = False
        form.offer_fields("PATIENTS", found.get("COLUMNS", []))
        if was_guessing:
            self._found = found.get("VISITS") or ""
            form.set(
                PATIENT_VISITS_FIELD=found.get("VISITS"), PATIENT_MINUTES_FIELD=found.get("MINUTES")
            )
            self.changed.emit()
            form.changed.emit()
