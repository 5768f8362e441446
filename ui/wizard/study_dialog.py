"""A study of a result: its few settings, its run, and its plans."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import tr
from ...core.interface.districts import EVALUATE
from ...core.interface.studies import STRESS, YEARS
from ..editor.editor import PlanEditor
from ..layers import tree
from ..layers.plans import listing_values
from ..layers.record import record_of
from ..layers.setup import inherit
from ..layers.style import name_districts
from ..widgets.bars import BarChart
from ..widgets.basic import button, label
from ..widgets.form import Form
from . import placing
from .baseline import Baseline
from .beside_map import put_beside_map
from .follow_ups import edit_on_map, open_report
from .later_years import LATER_YEARS, LaterYears
from .page import FormPage
from .placing import Destination
from .plan_table import PlanTable
from .questions import (
    Question,
    demand_source,
    inherited,
    left_out,
    plan_step,
    study_steps,
    team_field,
    varies_tolerance,
)
from .run_page import StudyProgress
from .runner import RunOutcome
from .steps import RunStep, layer_of
from .task import FinishedRun, still_there

_ADVANCED = ("DRAWS", "SOLVED_DRAWS", "ROUTED_DAYS", "SEED", "EFFORT", "TIME_LIMIT", "SCHEDULER")


class StudyDialog(QDialog):
    """The window of one study.

    It stands in for the wizard, which would hide the map. Closed, it lets a run carry on.
    """

    chosen = pyqtSignal(object)  # the units of a plan that is to be used

    def __init__(
        self,
        question: Question,
        origin: FinishedRun,
        editor: PlanEditor,
        folder: str | None,
    ) -> None:
        super().__init__(origin.iface.mainWindow(), windowTitle=question.text)
        self.question, self.origin, self._editor, self._folder = question, origin, editor, folder
        self.study: FinishedRun | None = None
        self._tested: Baseline | None = None
        self._destination = Destination()  # of the latest run
        self._opens: Callable[[FinishedRun], None] = self._use  # the plan that is being copied
        values = inherited(question, origin)
        # On tracts, a stress test would give each all of its unit's later care.
        has_years = question.algorithm is YEARS or (
            question.algorithm is STRESS and not values.get("TRACTS")
        )
        self.form = Form([*LATER_YEARS * has_years, *question.algorithm.parameters], self)
        self._asked = [n for n in (*question.asked, *_ADVANCED) if n in self.form.editors]
        self._fill_in(values)
        self._ask(values, has_years)
        self._lay_out()
        self.form.changed.connect(self._say_what_is_assumed)
        self.form.changed.connect(self._update)
        self.rejected.connect(self._show_origin)
        self._back()

    def showEvent(self, event: Any) -> None:
        """Put the findings back on the map."""
        super().showEvent(event)
        if self.study is not None and not event.spontaneous():
            self._guarded(self._show_again)()

    def forget_if_outdated(self) -> None:
        """Drop a test of a plan that has been edited since."""
        if self.study is not None and self._tested and self._tested.is_edited():
            self._back()

    def _fill_in(self, values: dict[str, Any]) -> None:
        written = self.origin.layers["OUTPUT_UNITS"]
        units = layer_of(values["INPUT"])
        self.form.editors["INPUT"].control.setLayer(written if units is None else units)
        if "VARY_ACCESS" in self._asked and not values.get("ACCESS_FIELD"):
            self._asked.remove("VARY_ACCESS")
        self.form.set(**{name: values[name] for name in self._asked if name in values})

    def _ask(self, values: dict[str, Any], has_years: bool) -> None:
        about = self.question.about or tr(self.question.algorithm.help).split("\n")[0]
        self.page = FormPage(self.form, "", self.question.text, about)
        captions = {"ALLOWANCES": tr("Extra travel to allow (%)")}
        if varies_tolerance(values):
            captions = {"ALLOWANCES": tr("Tolerances to try (%)")}
        self._years, needed = None, self.question.algorithm is YEARS
        names = [name for name in self._asked if name not in _ADVANCED]
        if has_years:
            self._years = LaterYears(self.form, values, demand_source(self.origin), needed)
            rows = [parameter.name for parameter in LATER_YEARS]
            names = rows + names if needed else names + rows
        for name in names:
            self.page.add(name, captions.get(name, ""))
        self.page.fold(tr("Advanced"), _ADVANCED)

    def _lay_out(self) -> None:
        self.progress, self.finding, self.table = StudyProgress(), label(), PlanTable()
        self.progress.ended.connect(self._ended)
        self.table.itemSelectionChanged.connect(self._guarded(self._show_plan))
        self._bars = BarChart()
        self.page.body.addWidget(self._bars)
        self.page.column.insertWidget(2, self.finding)
        self.page.column.insertWidget(4, self.table, 1)
        self._back_button = button(tr("< Back"), self._back)
        self._run_button = button(tr("Run the study"), self._guarded(self._start))
        self._use_button = button(
            tr("Use this plan"), self._guarded(partial(self._copy_plan, self._use))
        )
        self._edit_button = button(
            tr("Edit on the map"),
            self._guarded(partial(self._copy_plan, self._open_in_editor)),
            "/mActionToggleEditing.svg",
        )
        self._report_button = button(
            tr("Open the report"), self._guarded(self._open_report), "/mActionNewReport.svg"
        )
        buttons = QHBoxLayout()
        buttons.addWidget(self._use_button)
        buttons.addWidget(self._edit_button)
        buttons.addWidget(self._report_button)
        buttons.addStretch()
        for widget in (self._back_button, self._run_button, button(tr("Close"), self.close)):
            buttons.addWidget(widget)
        column = QVBoxLayout(self)
        column.addWidget(self.page, 1)
        column.addWidget(self.progress)
        column.addLayout(buttons)
        line = self.fontMetrics().height()
        self.resize(max(35 * line, 600), max(32 * line, 520))

    def _update(self) -> None:
        idle, done = self.progress.runner is None, self.study is not None
        for widget in (self.finding, self._back_button, self._report_button):
            widget.setVisible(done)
        for widget in (self.page.introduction, self._run_button):
            widget.setVisible(not done)
        has_bars = done and bool(self._bars.chart.bars)
        self.page.scroll.setVisible(has_bars or not done)
        self._bars.setVisible(has_bars)
        wanted = {
            **dict.fromkeys(self._asked, True),
            **(self._years.wanted() if self._years else {}),
        }
        self.page.show_only({name: shown and not done for name, shown in wanted.items()})
        self.table.setVisible(done and bool(self.table.plans))
        plan = self.table.chosen
        for widget in (self._use_button, self._edit_button):
            widget.setVisible(done and bool(self.table.plans))
            widget.setEnabled(idle and plan is not None and plan["objective"] is not None)
        for widget in (self.page.scroll, self.table, self._back_button, self._run_button):
            widget.setEnabled(idle)

    def _guarded(self, action: Callable[[], None]) -> Callable[[], None]:
        def act() -> None:
            try:
                action()
            except CareDistrictsError as error:
                self.page.notice.say("error", str(error))
            self._update()

        return act

    def _back(self) -> None:
        self.study = None
        self._say_what_is_assumed()
        self._update()

    def _say_what_is_assumed(self) -> None:
        if self.study is None and self.progress.runner is None:
            text = self._years.in_words() if self._years else left_out(self.question, self.origin)
            self.page.notice.say("hint", text)

    def _start(self) -> None:
        declared = {p.name: p for p in self.question.algorithm.parameters}
        chosen = {name: declared[name].checked(self.form[name]) for name in self._asked}
        steps = study_steps(self.question, still_there(self.origin), chosen)
        if self._years is not None:
            steps[-1:] = self._years.steps(steps[-1])
        if self.question.chart is not None:
            self._tested = Baseline(self.origin.layers["OUTPUT_UNITS"])
        self._launch(steps, lambda number: tr("Study {number}", number=number))

    def _copy_plan(self, opens: Callable[[FinishedRun], None]) -> None:
        self._opens = opens
        plan, study = self.table.chosen, still_there(self.study)
        if plan is not None:
            step = plan_step(study, plan)
            units = self.origin.layers["OUTPUT_UNITS"]
            if self.origin.is_whole and (listing := listing_values(units)):
                notes = record_of(units).get("notes")  # the study's own may name patients
                step.values.update(listing, NOTES=notes)
            self._launch([step], lambda number: tr("Plan {number}", number=number))

    def _open_report(self) -> None:
        if self.study is not None:
            open_report(self.study)

    def _launch(self, steps: list[RunStep], name_of: Callable[[int], str]) -> None:
        self._destination = Destination.unused(name_of, self._folder)
        steps = placing.with_destinations(steps, self._destination.folder)
        self.page.notice.say("busy")
        self.progress.start(steps)

    def _ended(self, outcome: RunOutcome) -> None:
        if outcome.cancelled or outcome.error:
            self._destination.discard()
            text = outcome.error or tr("Cancelled. Nothing was written.")
            self.page.notice.say("hint" if outcome.cancelled else "error", text)
        else:
            layers = placing.add_to_project(outcome, "design", self._destination.name)
            finished = FinishedRun(self.origin.iface, outcome, layers)
            if outcome.steps[-1].algorithm is EVALUATE:
                self._take(finished)
            else:
                self._show_study(finished)
                if self.isHidden():
                    self._show_origin()
        self._update()

    def _show_study(self, study: FinishedRun) -> None:
        self.study = study
        if "OUTPUT_PLANS" in study.layers:
            plans, units = study.layers["OUTPUT_PLANS"], study.layers["OUTPUT_UNITS"]
            self.table.fill(plans, units, self.question.columns)
            if self.question.by_change:
                self.table.draw_bars("moved_pct", "max_dev")
            margins = 2 * self.fontMetrics().height()
            self.resize(max(self.width(), self.table.width_needed() + margins), self.height())
        if self.question.chart is not None:
            self._bars.draw(self.question.chart(study))
        sentences = [self.form.in_own_words(self.progress.finding)]
        if self.table.plans:
            sentences.append(tr("Choose a plan to see it on the map."))
        if "OUTPUT_ROUTES" in study.layers:
            sentences.append(
                tr(
                    "The map shows the rounds of one day, through made-up visits. In a district "
                    "with very many, it shows only some parts."
                )
            )
        self.finding.setText("\n".join(sentences))
        self._warn(study.outcome.warnings)
        self.table.choose_advised()
        put_beside_map(self, study.iface, study.layers[self._drawn])

    def _warn(self, warnings: list[str]) -> None:
        lines = dict.fromkeys([*warnings, left_out(self.question, self.origin)])
        self.page.notice.say("warning" if warnings else "hint", *filter(None, lines))

    def _take(self, plan: FinishedRun) -> None:
        if self.origin.is_whole:
            inherit(plan.layers["OUTPUT_UNITS"], self.origin.layers["OUTPUT_UNITS"])
        placing.zoom_to(plan.iface, plan.layers["OUTPUT"])  # it lay beside this window
        self.page.notice.say("hint")
        self.hide()
        self._opens(plan)

    def _open_in_editor(self, plan: FinishedRun) -> None:
        edit_on_map(self._editor, plan)

    def _use(self, plan: FinishedRun) -> None:
        self.chosen.emit(plan.layers["OUTPUT_UNITS"])

    def _show_origin(self) -> None:
        """The result page comes back, so the map must show the plan that it describes."""
        if not sip.isdeleted(units := self.origin.layers["OUTPUT_UNITS"]):
            placing.bring_out(self.origin.iface, units)

    def _show_again(self) -> None:
        tree.show_layer(still_there(self.study).layers[self._drawn])
        self._show_plan()

    @property
    def _drawn(self) -> str:
        return "OUTPUT" if self.question.chart else "OUTPUT_UNITS"

    def _show_plan(self) -> None:
        plan = self.table.chosen
        if plan is None:
            return
        study = still_there(self.study)
        units, about = study.layers["OUTPUT_UNITS"], study.outcome.plan_of_warning
        self._warn([w for w in study.outcome.warnings if about.get(w) in (None, plan["title"])])
        if units.styleManager().setCurrentStyle(plan["title"]):  # a row without a plan has none
            tree.switch_off(study.layers.get("OUTPUT"))
            name_districts(units, plan["field"], team_field(units, plan))
            tree.show_layer(units)
            units.triggerRepaint()
