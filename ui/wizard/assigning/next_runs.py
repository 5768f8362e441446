"""The runs that carry on from an assignment: for an absence, and for new patients."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils, QgsProject
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ....core.common.errors import InputError
from ....core.common.i18n import tr
from ....core.common.names import free_name
from ....core.interface.parameters import Layer
from ....core.interface.validation import ADD_PATIENTS, NEW_LIST, VALIDATE_CASELOAD
from ...layers.record import added_field
from ...layers.stored import StoredLayer, stored_layer
from ...widgets.basic import Notice, Tone, button, label
from ...widgets.form import Form
from ..checker import Checker, CheckResult
from ..steps import RunStep, layer_of
from ..task import FinishedRun
from .origins import Origin, first_changed, origin, origins_of, set_origins, source_in_words
from .reading import roster, values_in_use


class Question(QDialog):
    """A small window that asks one thing. It stays open until its answer has proved usable."""

    def __init__(self, parent: QWidget, title: str, text: str, *widgets: QWidget) -> None:
        super().__init__(parent, windowTitle=title)
        self.notice, buttons = Notice(), QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton(tr("Assign"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        self.go.setEnabled(False)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (label(text), *widgets, self.notice, buttons):
            column.addWidget(widget)
        self.setMinimumWidth(30 * self.fontMetrics().height())
        self.open()

    def say(self, tone: Tone, text: str) -> None:
        """Show a notice, with room for all its lines."""
        self.notice.say(tone, text)
        self.layout().activate()
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))


class NextRuns(QObject):
    """Fills the form with a result's settings and patients, who all keep their nurse."""

    ready = pyqtSignal()  # the form may be run
    told = pyqtSignal(str, bool)  # a message, and whether all went well

    def __init__(self, form: Form, checker: Checker, parent: QWidget) -> None:
        super().__init__(parent)
        self._form, self._checker = form, checker
        self.question: Question | None = None
        QgsProject.instance().layersRemoved.connect(self._close)

    def ask_who_is_absent(self, finished: FinishedRun) -> None:
        """List the nurses to tick, and then share out the patients of those."""
        text = tr(
            "Tick the nurses who are away. Their patients are shared out for the time being, and "
            "nobody else changes nurse."
        )
        self._list_nurses(finished, tr("Cover an absence"), text)

    def ask_who_is_back(self, finished: FinishedRun) -> None:
        """List the nurses to untick, and then give those their patients again."""
        text = tr("Those who are away are ticked. Untick who is back: her patients return to her.")
        self._list_nurses(finished, tr("A nurse is back"), text)

    def _list_nurses(self, finished: FinishedRun, title: str, text: str) -> None:
        values, nurses = _carried_on(finished), QListWidget()
        question = self._open(title, text, nurses)

        def ticked() -> str:
            items = map(nurses.item, range(nurses.count()))
            away = (each for each in items if each.checkState() == Qt.CheckState.Checked)
            return "; ".join(each.data(Qt.ItemDataRole.UserRole) for each in away)

        def fill(result: CheckResult) -> None:
            away = values.get("ABSENT", "").split("; ")
            for key, title in roster(result.values).items():
                item = QListWidgetItem(title, nurses)
                item.setData(Qt.ItemDataRole.UserRole, key)
                item.setCheckState(
                    Qt.CheckState.Checked if key in away else Qt.CheckState.Unchecked
                )
            nurses.itemChanged.connect(
                lambda: question.go.setEnabled(bool(ticked() or values.get("ABSENT")))
            )

        question.go.clicked.connect(lambda: self._run({**values, "ABSENT": ticked()}))
        self._ask(question, RunStep.of(VALIDATE_CASELOAD, values), fill)

    def ask_for_new_patients(self, finished: FinishedRun) -> None:
        """Ask for a table, add its patients to the result's, and place those who are new."""
        values, asked = _carried_on(finished), Form(NEW_LIST, None)
        text = tr(
            "Open a table with the new patients, under the same headings as before. If it has ids, "
            "it may also list those who have a nurse in this result: they keep her."
        )
        question = self._open(tr("Place new patients"), text, *asked.editors.values())
        asked.setParent(question)
        asked.changed.connect(lambda: question.go.setEnabled(asked["NEW_PATIENTS"] is not None))
        self._add_on_click(question, values, asked)

    def ask_about_changes(self) -> bool:
        """Offer to take in a table that has changed since it was copied. Says whether one has."""
        patients = self._form.layer("PATIENTS")
        if (changed := first_changed(patients)) is None:
            return False

        def go_without() -> None:
            self._close()
            set_origins(patients, [*origins_of(patients), changed])
            self.ready.emit()

        values, asked = values_in_use(self._form), Form(NEW_LIST, None)
        # With patients from other tables too, this one is not everybody.
        sources = {each["table"]["source"] for each in origins_of(patients)}
        asked.set(NEW_PATIENTS=changed["table"], IS_WHOLE_LIST=len(sources) == 1)
        table, key = asked.layer("NEW_PATIENTS"), self._form.editors["PATIENT_FIELD"].shown()
        is_numbered = re.fullmatch(r"patient(_\d+)?", key or "")  # perhaps by an earlier run
        has_ids = table is not None and (not is_numbered or key in table.fields().names())
        title = tr("The table '{table}' has changed", table=changed["table"]["name"])
        advice = (
            tr("Take in the changes? New patients are placed, and the others keep their nurse.")
            if has_ids
            else tr(
                "It has no ids to tell who is new. Cancel, put the new patients in a table of "
                "their own, and use 'Place new patients…'."
            )
        )
        question = self._open(
            title,
            f"{title}. {source_in_words(patients)}\n\n{advice}",
            *[asked.editors["IS_WHOLE_LIST"]] * has_ids,
            button(tr("Assign without the changes"), go_without),
        )
        asked.setParent(question)
        question.go.setText(tr("Take in the changes"))
        question.go.setEnabled(has_ids)
        self._add_on_click(question, values, asked, changed)
        return True

    def _add_on_click(
        self, question: Question, values: dict[str, Any], asked: Form, *seen: Origin
    ) -> None:
        def place(result: CheckResult) -> None:
            earlier = [*origins_of(layer_of(values["PATIENTS"])), *seen]
            origins = [*earlier * (not asked["IS_WHOLE_LIST"]), origin(asked.layer("NEW_PATIENTS"))]
            found = result.values
            patients = StoredLayer(id="", name=Path(found["PATH"]).stem, source=found["PATH"])
            self._fill({**values, "PATIENT_NURSE_FIELD": found["NURSE_FIELD"]}, patients)
            set_origins(self._form.layer("PATIENTS"), origins)
            self.ready.emit()
            self.told.emit(" ".join([found["FINDING"], *result.warnings]), not result.warnings)

        def add() -> None:
            given = {**values, **asked.values(), "PATH": str(self._new_file())}
            self._ask(question, RunStep.of(ADD_PATIENTS, given), place)

        question.go.clicked.connect(add)

    def _close(self) -> None:
        """Withdraw any question: it is answered, or its layers may be gone."""
        if self.question is not None:
            self.question.reject()

    def _open(self, title: str, text: str, *widgets: QWidget) -> Question:
        question = self.question = Question(self.parent(), title, text, *widgets)
        question.finished.connect(self._closed)
        return question

    def _closed(self) -> None:
        if self.question is not None:
            self.question.deleteLater()
        self.question = None

    def _ask(self, question: Question, step: RunStep, then: Callable[[CheckResult], None]) -> None:
        def answered(result: CheckResult) -> None:
            if question is self.question:
                error = result.error or result.values.get("REFUSAL", "")
                question.say("error", self._form.in_own_words(error))
                question.go.setEnabled(could_go)
                if not result.error:
                    then(result)

        could_go = question.go.isEnabled()
        question.go.setEnabled(False)
        question.say("busy", tr("Checking…"))
        self._checker.ask(step, answered)

    def _new_file(self) -> Path:
        folder = Path(self._form["FOLDER"] or QgsProcessingUtils.tempFolder())
        taken = (each.stem for each in folder.glob("*.gpkg"))
        return folder / f"{free_name(tr('Patients, old and new'), taken)}.gpkg"

    def _run(self, values: dict[str, Any]) -> None:
        self._fill(values)
        self.ready.emit()

    def _fill(self, values: dict[str, Any], patients: StoredLayer | None = None) -> None:
        self._close()
        form, layers = self._form, RunStep.of(VALIDATE_CASELOAD, values).layers()
        stored = {name: stored_layer(layer) for name, layer in layers.items()}
        stored["PATIENTS"] = patients or stored["PATIENTS"]
        form.restore({**values, **stored, "FOLDER": form["FOLDER"]})
        for name in layers:
            form.editors[name].selected_only.setChecked(not isinstance(values[name], str))


def _carried_on(finished: FinishedRun) -> dict[str, Any]:
    """A run's values, with its own patients. After an absence they have their usual nurse."""
    step, patients = finished.outcome.steps[-1], finished.layers["OUTPUT"]
    given = {p.name for p in step.algorithm.parameters if isinstance(p, Layer)} & set(step.values)
    if given - {"PATIENTS", *step.layers()}:
        raise InputError(tr("A layer that this result was made with has been removed. Run again."))
    if patients.subsetString():
        raise InputError(
            tr(
                "{layer} has a filter, which would leave patients out. Clear it.",
                layer=patients.name(),
            )
        )
    if (assigned := added_field(patients, "assigned", 0)) is None:
        raise InputError(tr("The field of nurses has been removed from this result. Run again."))
    start = patients.fields().lookupField(assigned)
    usual, numbers = (added_field(patients, name, start) for name in ("usual", "patient"))
    return {
        **step.values,
        "PATIENTS": patients.id(),
        "PATIENT_FIELD": numbers or step.values.get("PATIENT_FIELD"),
        "PATIENT_NURSE_FIELD": usual or assigned,
        "KEEP_CURRENT": True,
        "MAX_CHANGES": 0,
        "REPLAY": False,
    }
