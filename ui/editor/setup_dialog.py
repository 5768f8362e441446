"""Asking which fields hold the plan and its demand, and by which rules it is judged."""

from __future__ import annotations

from dataclasses import replace

from qgis.core import QgsVectorLayer
from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsScrollArea
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QVBoxLayout,
    QWidget,
)

from ...core.common.errors import OutputError
from ...core.common.i18n import short_list, tr
from ...core.common.travel_models import TravelModel
from ...core.interface.editing import EDIT
from ...core.interface.parameters import Flag
from ..layers.setup import Setup, is_for_editing, setup_of
from ..widgets import guess
from ..widgets.basic import label
from ..widgets.form import Form
from ..widgets.guess import Holds
from .copying import working_copy

# The settings that are shown unfolded.
_FIRST = (
    "INPUT",
    "DISTRICT_FIELD",
    "CARE_FIELD",
    "VISITS_FIELD",
    "NAME_FIELD",
    "DAYS",
    "STAFF_MINUTES",
    "TOLERANCE",
)


class SetupDialog(QDialog):
    """The settings of a plan, filled in from what its layer says and from guesses."""

    def __init__(self, layer: QgsVectorLayer | None, setup: Setup, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("Edit a plan"))
        self.form = Form(EDIT.parameters, self)
        self.form.take(("NOTES", "COLOURS"))  # the plan brings its own
        self._setup, self._restoring = setup, False
        self._copy: tuple[QgsVectorLayer, Setup] | None = None
        self._note, self._choice = label(), label()
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(self._rows(_FIRST))
        more = QgsCollapsibleGroupBoxBasic(tr("Goal, travel and rules"))
        more.setLayout(self._rows(tuple(self.form.editors)))
        more.setCollapsed(True)
        column.addWidget(more)
        column.addStretch()
        scroll = QgsScrollArea(widgetResizable=True, frameShape=QgsScrollArea.Shape.NoFrame)
        scroll.setWidget(content)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel, accepted=self.accept)
        buttons.rejected.connect(self.reject)
        self._ok = buttons.button(kinds.Ok)
        self._ok_text = self._ok.text()
        self._on_copy = buttons.addButton(tr("Edit a copy"), QDialogButtonBox.ButtonRole.ActionRole)
        self._on_copy.clicked.connect(self._accept_copy)
        layout = QVBoxLayout(self)
        for widget in (self._note, scroll, self._choice, buttons):
            layout.addWidget(widget)
        self.resize(640, 420)
        self.form.changed.connect(self._check)
        self.form.editors["INPUT"].layer_changed.connect(self._layer_chosen)
        self._show(layer, setup)

    def chosen(self) -> tuple[QgsVectorLayer, Setup]:
        """The layer to edit, which may be a copy, and how to read it."""
        if self._copy is not None:
            return self._copy
        settings, old = self.form.stored(), self._setup
        del settings["INPUT"]
        if settings["DISTRICT_FIELD"] == old.settings.get("DISTRICT_FIELD"):
            return self.form.layer("INPUT"), replace(old, settings=settings)
        # Another plan: what was written for the first is left as it is.
        if settings["TEAM_FIELD"] == old.settings.get("TEAM_FIELD"):
            settings["TEAM_FIELD"] = None
        return self.form.layer("INPUT"), Setup(settings)

    def _accept_copy(self) -> None:
        try:
            self._copy = working_copy(*self.chosen())
        except OutputError as error:
            self._choice.setText(str(error))
        else:
            self.accept()

    def _offer_copy(self, layer: QgsVectorLayer | None) -> None:
        """Offer a copy of a layer that is the user's own, which is changed only on request."""
        asking = layer is not None and not is_for_editing(layer)
        self._choice.setText(
            tr(
                "A copy is a temporary layer, and leaves yours as it is. Otherwise the first move "
                "or lock puts your layer in edit mode, and saving changes its file."
            )
        )
        self._choice.setVisible(asking)
        self._on_copy.setVisible(asking)
        self._ok.setText(tr("Edit my layer itself") if asking else self._ok_text)
        (self._on_copy if asking else self._ok).setDefault(True)

    def _rows(self, names: tuple[str, ...]) -> QFormLayout:
        rows = QFormLayout()
        for editor in self.form.take(names):
            if isinstance(editor.parameter, Flag):
                rows.addRow(editor)
            else:
                rows.addRow(tr(editor.parameter.label), editor)
        return rows

    def _layer_chosen(self, layer: QgsVectorLayer | None) -> None:
        if not self._restoring:
            self._show(layer, Setup() if layer is None else setup_of(layer, {}))

    def _show(self, layer: QgsVectorLayer | None, setup: Setup) -> None:
        self._setup, settings = setup, dict(setup.settings)
        if layer is None or not is_for_editing(layer):
            settings.setdefault("TRAVEL", TravelModel.ROUNDS)
        if layer is not None:
            settings["INPUT"] = {"id": layer.id(), "name": layer.name(), "source": ""}
            columns = guess.sampled(layer)
            settings.setdefault("DISTRICT_FIELD", guess.district_field(columns))
            settings.setdefault("NAME_FIELD", guess.name_field(columns))
            demand, holds = guess.demand_field(columns)
            if not (settings.get("CARE_FIELD") or settings.get("VISITS_FIELD")):
                settings["CARE_FIELD" if holds == Holds.MINUTES else "VISITS_FIELD"] = demand
        self._restoring = True
        lost = self.form.restore(settings)
        self._restoring = False
        text = tr("Choose the units, the field with their district, and their care or visits.")
        if lost:
            text = tr(
                "The plan was made with {names}, which cannot be found. Choose it again below; "
                "without it the figures may differ.",
                names=short_list(lost),
            )
        self._note.setText(text)
        self._offer_copy(layer)
        self._check()

    def _check(self) -> None:
        form = self.form
        demand = form["CARE_FIELD"] or form["VISITS_FIELD"]
        for button in (self._ok, self._on_copy):
            button.setEnabled(bool(form["INPUT"] and form["DISTRICT_FIELD"] and demand))
