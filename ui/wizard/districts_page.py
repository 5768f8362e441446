"""How many districts, and by what rules."""

from __future__ import annotations

from dataclasses import replace

from ...core.common.goals import Goal
from ...core.common.i18n import tr
from ...core.interface import model
from ...core.interface.parameters import Choice, Flag
from ...core.interface.roads import CLASS_FIELDS, GUESSES, MOST_UNITS, NETWORK
from ...core.interface.validation import DISTRICTS_PAGE, ROADS_ROW, VALIDATE
from ..widgets import guess
from ..widgets.basic import Notice
from ..widgets.editors import ButtonsEditor, FlagEditor
from ..widgets.form import Form
from .checker import Checker, CheckResult
from .demand_page import DemandPage
from .page import FormPage
from .steps import RunStep
from .today import TodaysBalance

# Unlike the algorithm, the wizard needs no roads, and guesses how to read them.
ROAD_QUESTIONS = (
    *(replace(flag, default=True) for flag in GUESSES),
    *(replace(parameter, optional=True) for parameter in NETWORK),
)
_OF_THE_ROADS = [parameter.name for parameter in ROAD_QUESTIONS if parameter.name != "ROADS"]
_AIMS = (Goal.LEAST_CHANGE, Goal.COMPACT)
_AIM = Choice(
    "AIM",
    "What to do",
    "The smallest change lets most patients keep their team. A fresh plan has less driving.",
    default=0,
    options=("Make the smallest change that mends the balance", "Draw a fresh plan"),
)
_SHORT_BORDERS = Flag(
    "SHORT_BORDERS",
    "Keep borders short",
    "Districts get simpler shapes, and seldom hook round another. Visits then lie a little further "
    "from their district's centre. The weight of short borders is under 'Advanced'.",
)


class DistrictsPage(FormPage):
    """The number of districts, the goal and the rules, and every setting that is left."""

    def __init__(self, form: Form, demand: DemandPage, checker: Checker) -> None:
        super().__init__(form, tr("Districts"), "", "")
        self._demand, self._checker = demand, checker
        self._asked: RunStep | None = None  # the latest check of the roads
        self._answered: RunStep | None = None
        self.today = TodaysBalance(demand, checker, with_bars=False)
        self.body.insertWidget(0, self.today)
        self.aim = ButtonsEditor(_AIM)
        self.aim.chosen.connect(lambda: form.set(GOAL=_AIMS[self.aim.value()]))
        self.body.insertWidget(1, self.aim)
        self.add("DISTRICTS")
        self.add(
            "TOLERANCE",
            hint=tr("How far a workload may be from its fair share."),
        )
        self.add("STAFF_MINUTES", tr("Working day (minutes)"))
        self.add("GOAL")
        self.short_borders = FlagEditor(_SHORT_BORDERS)
        self.short_borders.row.setContentsMargins(0, 3, 0, 3)
        self.short_borders.control.clicked.connect(
            lambda is_ticked: form.set(SHAPE=model.USUAL_SHAPE * is_ticked)
        )
        self.main.addRow("", self.short_borders)
        for name in ("TRAVEL", "SPEED"):
            self.add(name)
        self.add("ROADS", tr("Roads (optional)"))
        self.roads_notice = Notice()
        self.roads_notice.reword = form.in_own_words
        self.main.addRow(self.roads_notice)
        self.add("FOLDER")
        self.fold(tr("Roads: speeds and one-way streets"), _OF_THE_ROADS)
        form.editors["CLASS_SPEEDS"].new_row = ["", form["DEFAULT_SPEED"]]
        form.editors["ROADS"].layer_changed.connect(self._roads_chosen)
        self.fold(
            tr("Your own travel, parking and records"),
            ("OBSERVED_TRAVEL", "STOP_MINUTES", "INDIRECT"),
        )
        for title, parameters in (
            (tr("Rules: distances, zones, units together or apart"), model.RULES),
            (tr("Locked units, and a cap on change"), model.NAMED_DISTRICTS),
        ):
            self.fold(title, (parameter.name for parameter in parameters))
        self.fold(tr("Advanced"), form.editors)  # all that no page has shown

    def missing(self) -> str:
        """Why the times by road could not be worked out or used, if there are roads."""
        form, units = self.form, self.form.layer("INPUT")
        if form["ROADS"] is None or units is None:
            return ""
        if form["TRAVEL_TIMES"]:
            return tr("Choose either roads or a table of travel times (TRAVEL_TIMES), not both.")
        whole = isinstance(form["INPUT"], str)
        if (count := units.featureCount() if whole else units.selectedFeatureCount()) > MOST_UNITS:
            return tr(
                "There are {count:,} units, and times by road can be worked out for at most "
                "{most:,}. Leave the roads out, use larger units, or select a part of them.",
                count=count,
                most=MOST_UNITS,
            )
        return ""

    def check(self) -> RunStep:
        """The job that looks for what would make a plan impossible."""
        return self._demand.check_of(DISTRICTS_PAGE)

    def refresh(self) -> None:
        """Offer what today's plan, the offices and the roads call for."""
        form = self.form
        has_plan, mends = bool(form["CURRENT_FIELD"]), form["GOAL"] == Goal.LEAST_CHANGE
        if has_plan:
            self.heading.setText(tr("How much may change?"))
        elif form["TEAMS"]:
            self.heading.setText(tr("How even should the districts be?"))
        else:
            self.heading.setText(tr("How many districts do you need?"))
        self.introduction.setText(
            tr("Each of your offices gets one district, which contains it.")
            if form["TEAMS"]
            else tr(
                "Each team gets one district. The other settings suit most agencies as they are."
            )
        )
        self.today.refresh()
        self.aim.restore(int(not mends))
        self.aim.setVisible(has_plan)
        has_shape = form["GOAL"] == Goal.COMPACT and not form["PRESET"]
        self.short_borders.restore(form["SHAPE"])
        self.short_borders.setVisible(has_shape)
        self.show_only(
            {
                "SHAPE": has_shape,
                **dict.fromkeys(_OF_THE_ROADS, form["ROADS"] is not None),
                "ROADS": form["INPUT"] is not None,
                "DISTRICTS": not form["TEAMS"],
                "GOAL": not (has_plan and mends),
            }
        )
        self._read_roads()

    def _read_roads(self) -> None:
        form = self.form
        if form["ROADS"] is None or self.missing():
            self._asked = self._answered = None
            self.roads_notice.say("hint")
            return
        values = {name: form[name] for name in ("INPUT", "TRAVEL", "ROADS", *_OF_THE_ROADS)}
        step = RunStep.of(VALIDATE, {**values, "PAGE": ROADS_ROW})
        if step != self._answered:
            self._asked, self._answered = step, None
            self._offer_classes()
            self.roads_notice.say("busy", tr("Reading the roads…"))
            self._checker.ask(step, self._state_roads)

    def _state_roads(self, result: CheckResult) -> None:
        if self._asked is not None:
            self._answered, finding = self._asked, result.values.get("FINDING", "")
            self.roads_notice.report(finding, result.warnings, result.error, result.guesses)

    def _roads_chosen(self) -> None:
        """What was said of one layer's values does not hold for another's."""
        self.form.set(VALUE_FORWARD=None, VALUE_BACKWARD=None, VALUE_BOTH=None, CLASS_SPEEDS=None)

    def _offer_classes(self) -> None:
        columns = guess.sampled(self.form.layer("ROADS"))
        field = next((n for n in (self.form["CLASS_FIELD"], *CLASS_FIELDS) if n in columns), "")
        names = sorted({str(cell) for cell in columns.get(field, ()) if cell is not None})
        self.form.editors["CLASS_SPEEDS"].cells.names = tuple(names)
