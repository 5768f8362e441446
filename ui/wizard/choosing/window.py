"""The window for choosing: three options, or any two plans."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from qgis.core import QgsFeatureRequest, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QSize, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QLabel,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ....core.common.errors import CareDistrictsError, InputError
from ....core.common.files import legal_text
from ....core.common.i18n import tr
from ....core.interface.choosing import ALTERNATIVES, option_title
from ...layers import tree
from ...layers.plans import fingerprint, listing_values, plan_name
from ...layers.record import amend_record
from ...layers.setup import inherit
from ...widgets.basic import Notice, button, label, narrow
from ...widgets.form import Form
from .. import placing
from ..follow_ups import open_report
from ..placing import Destination
from ..run_page import RunProgress
from ..runner import RunOutcome
from ..steps import RunStep
from ..task import FinishedRun
from .board import Board
from .offers import (
    Offer,
    comparing_step,
    finding_step,
    offer_of,
    offers,
    options_in,
    taking_step,
)
from .shown import Shown, ShownPlan

_OPTIONS = 3
_LIMITS = ("MIN_DIFFERENCE", "MAX_WORSE")
_FRAME = QSize(40, 70)  # for the title bar and the task bar


class ChoiceWindow(QDialog):
    """Stands in for the wizard while plans are set beside the one in hand. Closing ends a run."""

    chosen = pyqtSignal(object)  # the units of the plan that the user has taken

    def __init__(self, iface: Any, units: QgsVectorLayer, settings: Form) -> None:
        super().__init__(
            iface.mainWindow(), windowTitle=tr("Choose a plan"), objectName="careDistrictsChoice"
        )
        self._iface, self.in_hand = iface, offer_of(units)
        self._settings = settings  # the wizard's
        self._searched = ""  # the fingerprint of the plan that the options stand beside
        self._then: Callable[[RunOutcome], None] | None = None
        self._home = Destination()  # of the latest run
        self._copy = ""  # the id of the hidden layer that it reads, if any
        self.pickers = [
            narrow(QComboBox(accessibleName=name)) for name in (tr("First plan"), tr("Other plan"))
        ]
        titles = [option_title(k + 1) for k in range(_OPTIONS)]
        titles[0] = tr("{option}: your plan", option=titles[0])
        self.options = Board([label(title, scale=1.1) for title in titles])
        self.pair = Board(list(self.pickers))
        self.form = Form([each for each in ALTERNATIVES.parameters if each.name in _LIMITS], self)
        self._lay_out()
        for picker in self.pickers:
            picker.activated.connect(self._guarded(self._compare))
        for board in (self.options, self.pair):
            board.taken.connect(lambda plan: self._guarded(partial(self._take, plan))())
        self.tabs.currentChanged.connect(self._guarded(self._turned))
        self.progress.ended.connect(self._ended)
        # Not at once: a layer must not be removed while QGIS is removing others.
        self._tidying = QTimer(self, singleShot=True, interval=0, timeout=self._tidy)
        for signal in (QgsProject.instance().layersAdded, QgsProject.instance().layersRemoved):
            signal.connect(self._tidy_soon)

    @property
    def board(self) -> Board:
        """The plans in view."""
        return self.tabs.currentWidget()

    def find_more(self) -> None:
        """Show the options, which are looked for unless those of this very plan are at hand."""
        self._turn_to(self.options)
        shown = self.options.shown
        if shown and shown.finished.is_whole and self._searched == fingerprint(self.in_hand.layer):
            self._tell(shown)
        else:
            self._guarded(self._search)()
        self._update()

    def compare(self) -> None:
        """Show the plan in hand beside the likeliest other."""
        self._turn_to(self.pair)
        self._guarded(self._pick_afresh)()

    def stop(self) -> None:
        """End any run, and do nothing with its result."""
        self._then = None
        self.progress.abandon()

    def empty(self) -> None:
        """Let go of all layers, before the window is deleted."""
        self.stop()
        self._drop_copy()
        for board in (self.options, self.pair):
            board.show_plans(None)

    def reject(self) -> None:
        self.stop()
        super().reject()

    def _lay_out(self) -> None:
        self.tabs, self.notice, self.progress = QTabWidget(), Notice(), RunProgress()
        self.form.captions = dict.fromkeys(_LIMITS, tr("below"))
        rewordings = self._settings.in_own_words, self.form.in_own_words
        self.notice.reword = lambda text: rewordings[0](rewordings[1](text))
        self.tabs.addTab(self.options, tr("Three plans"))
        self.tabs.addTab(self.pair, tr("Any two plans"))
        self._limits = QWidget()
        row = QHBoxLayout(self._limits)
        row.setContentsMargins(0, 0, 0, 0)
        for editor in self.form.take(_LIMITS):
            row.addWidget(QLabel(tr(editor.parameter.label), toolTip=editor.toolTip()))
            row.addWidget(editor)
        row.addWidget(button(tr("Find two more plans"), self._guarded(self._search)))
        row.addStretch()
        self._report = button(
            tr("Open the report"), self._guarded(self._open_report), "/mActionNewReport.svg"
        )
        self._add = button(tr("Add what moves to the map"), self._add_moves, "/mActionAddLayer.svg")
        self._key = label(
            tr("Hatched: units that move. Drag or scroll to look closer."), quiet=True
        )
        buttons = QHBoxLayout()
        for widget in (self._report, self._add):
            buttons.addWidget(widget)
        buttons.addWidget(self._key, 1)
        buttons.addStretch()
        buttons.addWidget(button(tr("Close"), self.close))
        column = QVBoxLayout(self)
        column.addWidget(self.tabs, 1)
        for widget in (self.notice, self._limits, self.progress):
            column.addWidget(widget)
        column.addLayout(buttons)
        line, room = self.fontMetrics().height(), self.screen().availableGeometry().size() - _FRAME
        self.resize(QSize(76 * line, 46 * line).expandedTo(QSize(1240, 690)).boundedTo(room))

    def _update(self) -> None:
        idle, shown = self.progress.runner is None, self.board.shown
        self.progress.setVisible(not idle)
        # Turning to the other tab would end a search.
        self.tabs.tabBar().setEnabled(idle or self.board is self.pair)
        lacks_some = shown is None or len(shown.plans) < _OPTIONS
        self._limits.setVisible(idle and self.board is self.options and lacks_some)
        self._report.setEnabled(shown is not None)
        has_moves = shown is not None and any(each.moves.featureCount() for each in shown.plans)
        self._key.setVisible(has_moves)
        self._add.setVisible(has_moves and self.board is self.pair)

    def _guarded(self, action: Callable[[], None]) -> Callable[[], None]:
        def act() -> None:
            try:
                action()
            except CareDistrictsError as error:
                self.notice.say("error", str(error))
            self._update()

        return act

    def _turn_to(self, board: Board) -> None:
        self.stop()
        self.tabs.blockSignals(True)
        self.tabs.setCurrentWidget(board)
        self.tabs.blockSignals(False)

    def _turned(self) -> None:
        self.stop()
        if self.board.shown is not None:
            self._tell(self.board.shown)
        elif self.board is self.pair:
            self._pick_afresh()
        else:
            self.notice.say("hint")

    def _tell(self, shown: Shown) -> None:
        outcome = shown.finished.outcome
        guesses = outcome.guesses if shown is self.pair.shown else ()
        self.notice.report(outcome.results["FINDING"], outcome.warnings, "", guesses)
        if shown is self.options.shown and len(shown.plans) < _OPTIONS:
            self.notice.say("warning", outcome.results["FINDING"], *outcome.warnings)

    def _run(self, step: RunStep, then: Callable[[RunOutcome], None], home: Destination) -> None:
        steps = placing.with_destinations([step], home.folder)
        self._then, self._home = then, home
        self.progress.start(steps)

    def _ended(self, outcome: RunOutcome) -> None:
        then, self._then = self._then, None
        if outcome.cancelled or outcome.error:
            self._home.discard()
            text = outcome.error or tr("Cancelled. Nothing was written.")
            self.notice.say("error" if outcome.error else "hint", text)
        elif then is not None:
            then(outcome)
        self._tidy_soon()
        self._update()

    def _tidy_soon(self) -> None:
        self._tidying.start()

    def _tidy(self) -> None:
        if self.progress.runner is None:
            self._drop_copy()
        if self.isVisible():
            self._list_offers()

    def _drop_copy(self) -> None:
        if QgsProject.instance().mapLayer(self._copy) is not None:
            QgsProject.instance().removeMapLayer(self._copy)

    def _search(self) -> None:
        self.stop()
        self.options.show_plans(None)
        self.in_hand = plan = offer_of(self.in_hand.layer)
        step = finding_step(plan, self.form.values())
        self._searched = fingerprint(plan.layer)

        def name(number: int) -> str:
            text = tr("Options for {plan}", plan=legal_text(plan.title))
            return text if number == 1 else f"{text} ({number})"

        self.notice.say("busy", tr("Looking for two more plans beside {plan}…", plan=plan.title))
        self._run(step, self._found, Destination.unused(name, self._settings["FOLDER"]))

    def _found(self, outcome: RunOutcome) -> None:
        layers = placing.add_to_project(outcome, "design", self._home.name)
        units, plan = layers["OUTPUT_UNITS"], self.in_hand
        notes = outcome.steps[-1].values.get("NOTES")
        amend_record(
            units, name=plan.title, notes=notes, beside=self._searched, origin=plan.layer_id
        )
        tree.hide_groups("design")
        tree.show_layer(plan.layer)
        shown = Shown.of(FinishedRun(self._iface, outcome, layers), [plan, *options_in(units)[1:]])
        self.options.show_plans(shown)
        self.pair.show_plans(None)
        self._tell(shown)

    def _list_offers(self) -> None:
        found = offers(QgsProject.instance().mapLayer(self.in_hand.layer_id))
        for picker in self.pickers:
            picked = picker.currentData()
            picker.clear()
            for each in found:
                picker.addItem(each.title, each)
            picker.setCurrentIndex(_place(found, picked))

    def _pick_afresh(self) -> None:
        """Today's plan or an earlier one is the first, and the plan in hand follows it."""
        self._list_offers()
        found = [self.pickers[0].itemData(k) for k in range(self.pickers[0].count())]
        own = _place(found, self.in_hand)
        pair = [next((k for k in range(len(found)) if k != own), -1), own]
        if (shown := self.options.shown) is not None and len(shown.plans) > 1:
            pair = [own, _place(found, shown.plans[1].offer)]
        for picker, place in zip(self.pickers, pair):
            picker.setCurrentIndex(place)
        self._compare()

    def _compare(self) -> None:
        self.stop()
        self.pair.show_plans(None)
        first, other = (picker.currentData() for picker in self.pickers)
        if first is None or other is None or first == other:
            text = tr(
                "Pick two plans above. If there is only one, make another with other settings, or "
                "find two more under 'Three plans'."
            )
            self.notice.say("hint", text)
            return
        self.notice.say("busy")
        self._run(
            comparing_step(first, other), partial(self._compared, first, other), Destination()
        )

    def _compared(self, first: Offer, other: Offer, outcome: RunOutcome) -> None:
        store, names = (
            outcome.context.temporaryLayerStore(),
            ("OUTPUT", "OUTPUT_MOVES", "OUTPUT_PLANS"),
        )
        layers = {name: store.mapLayer(outcome.results[name]) for name in names}
        if (owner := plan_name(first.layer)) != plan_name(other.layer):
            outcome.guesses.append(tr("Both are measured with the settings of {plan}.", plan=owner))
        shown = Shown.of(FinishedRun(self._iface, outcome, layers), [first, other])
        self.pair.show_plans(shown)
        self._tell(shown)

    def _take(self, plan: ShownPlan) -> None:
        self.stop()
        self._drop_copy()
        if plan.offer.is_whole:
            self.chosen.emit(plan.offer.layer)
            return
        step, copy = taking_step(plan.offer)
        if (in_hand := QgsProject.instance().mapLayer(self.in_hand.layer_id)) is not None:
            step.values.update(listing_values(in_hand))
        home = Destination.unused(lambda n: tr("Plan {number}", number=n), self._settings["FOLDER"])
        self._copy = QgsProject.instance().addMapLayer(copy, False).id()
        self.notice.say("busy")
        self._run(step, partial(self._taken, plan), home)

    def _taken(self, plan: ShownPlan, outcome: RunOutcome) -> None:
        layers = placing.add_to_project(outcome, "design", self._home.name)
        with suppress(InputError):  # its layer was removed while the copy was read
            inherit(layers["OUTPUT_UNITS"], plan.offer.origin)
        self.chosen.emit(layers["OUTPUT_UNITS"])

    def _open_report(self) -> None:
        if self.board.shown is not None:
            open_report(self.board.shown.finished)

    def _add_moves(self) -> None:
        if self.pair.shown is not None:
            first, other = self.pair.shown.plans
            layer = other.moves.materialize(QgsFeatureRequest())
            layer.setRenderer(other.moves.renderer().clone())
            titles = {"first": first.offer.title, "other": other.offer.title}
            layer.setName(tr("What moves from {first} to {other}", **titles))
            tree.add_on_top(layer)
            self.notice.say("good", tr("The layer {layer} is on the map.", layer=layer.name()))


def _place(found: list[Offer], wanted: Offer | None) -> int:
    """Where a plan is in a list, whatever it is called by now; -1 if it is not."""
    keys = [(each.layer_id, each.field) for each in found]
    key = wanted and (wanted.layer_id, wanted.field)
    return keys.index(key) if key and key in keys else -1
