"""How many districts, and by what rules."""

from __future__ import annotations

from ...core.common.i18n import tr
from ...core.interface import model
from ...core.interface.validation import DISTRICTS_PAGE, VALIDATE
from ..widgets.form import Form
from .demand_page import DemandPage
from .page import FormPage
from .steps import RunStep


class DistrictsPage(FormPage):
    """The number of districts, the goal and the rules, and every setting that is left."""

    def __init__(self, form: Form, demand: DemandPage) -> None:
        super().__init__(
            form,
            tr("Districts"),
            tr("How many districts do you need?"),
            tr("Each team gets one district. The other settings suit most agencies as they are."),
        )
        self._demand = demand
        self.add("DISTRICTS")
        self.add(
            "TOLERANCE",
            hint=tr("How far a workload may be from an equal share."),
        )
        self.add("STAFF_MINUTES", tr("Working day (minutes)"))
        for name in ("GOAL", "TRAVEL", "SPEED", "CONTIGUOUS", "FOLDER"):
            self.add(name)
        self.fold(
            tr("Your own travel, parking and records"),
            ("OBSERVED_TRAVEL", "STOP_MINUTES", "INDIRECT"),
        )
        for title, parameters in (
            (tr("Rules: distances, zones, units together or apart"), model.RULES),
            (tr("Teams and today's plan"), model.NAMED_DISTRICTS),
        ):
            self.fold(title, (parameter.name for parameter in parameters))
        self.fold(tr("Advanced"), form.editors)  # all that no page has shown

    def check(self) -> RunStep:
        """The job that looks for what would make a plan impossible."""
        return RunStep.of(VALIDATE, {**self._demand.values(), "PAGE": DISTRICTS_PAGE})
