"""The path from districts, nurses and patients to a nurse for each patient."""

from __future__ import annotations

from dataclasses import replace

from qgis.PyQt.QtCore import QObject

from ...core.common.i18n import tr, trn
from ...core.interface.assign import ASSIGN, BorderPolicy, Priority
from ...core.interface.results import Shade, Style
from ...core.interface.validation import SAMPLE_CASELOAD, VALIDATE_CASELOAD
from ..layers.colours import colours_of
from ..layers.style import apply_style
from ..widgets.bars import Bar, Chart
from ..widgets.form import Form
from .follow_ups import common_follow_ups
from .page import FormPage
from .steps import RunStep
from .task import FOLDER, FinishedRun, Summary, Task
from .territory_page import TerritoryPage

# For the sample's districts, so that the patients show on them.
_PALE = ("#e6f0f7", "#fbf0dc", "#e2f3ec", "#f7e8f0", "#fbf9dc", "#ececec")
_WEIGHTS = ("WEIGHT_VISITS", "WEIGHT_CASES", "WEIGHT_TRAVEL")


class PeoplePage(FormPage):
    """The nurses, the patients, and the rules for matching them."""

    def __init__(self, form: Form) -> None:
        super().__init__(
            form,
            tr("Patients"),
            tr("Who needs a nurse?"),
            tr("Patients go to nurses with time for them. Nothing leaves this computer."),
        )
        self.add("NURSES", hint=tr("Columns: nurse, type, and district or units."))
        self.add(
            "PATIENTS",
            hint=tr(
                "Columns: patient, category, visits, nurse (today's), and "
                "unit unless they are points."
            ),
        )
        for name in ("PRIORITY", "BORDERS", "POOLS", "KEEP_CURRENT", "MAX_CHANGES", "FOLDER"):
            self.add(name)
        columns = [p.name for p in ASSIGN.parameters if getattr(p, "layer", "INPUT") != "INPUT"]
        self.fold(tr("Columns with other names"), columns)
        self.fold(tr("Advanced"), form.editors)

    def missing(self) -> str:
        """A request for the nurses or the patients, until both are chosen."""
        if self.form["NURSES"] is None:
            return tr("Choose the table of nurses, or open its file with …")
        if self.form["PATIENTS"] is None:
            return tr("Choose the patients, or open their file with …")
        return ""

    def check(self) -> RunStep:
        """The job that reads both tables and counts them."""
        return RunStep.of(VALIDATE_CASELOAD, self.values())

    def refresh(self) -> None:
        """Hide the settings that the chosen policies have no use for."""
        self.show_only(self._wanted())

    def values(self) -> dict[str, object]:
        """The algorithm's parameters, without those that are hidden."""
        wanted = self._wanted()
        return {name: value for name, value in self.form.values().items() if wanted.get(name, True)}

    def _wanted(self) -> dict[str, bool]:
        return {
            "POOLS": self.form["BORDERS"] == BorderPolicy.POOLED,
            "MAX_CHANGES": self.form["KEEP_CURRENT"],
            **dict.fromkeys(_WEIGHTS, self.form["PRIORITY"] == Priority.AS_SET),
        }


class AssignTask(Task):
    """Assigning patients to nurses, on units that are in districts already."""

    id = "assign"
    redrawn = "PATIENTS"
    decided = "OUTPUT"

    def __init__(self, parent: QObject) -> None:
        self.title, self.run_text = tr("Assign patients"), tr("Assign")
        # The same weights as the algorithm's own default, but in words.
        parameters = [
            replace(p, default=Priority.ALIKE) if p.name == "PRIORITY" else p
            for p in ASSIGN.parameters
        ]
        self.form = Form([*parameters, FOLDER], parent)
        territory = TerritoryPage(
            self.form, tr("Choose units that are in districts already, such as those of a plan.")
        )
        self._people = PeoplePage(self.form)
        self.pages = [territory, self._people]
        self.follow_ups = common_follow_ups()

    def steps(self) -> list[RunStep]:
        """The assignment alone."""
        return [RunStep.of(ASSIGN, self._people.values())]

    def result_name(self, number: int) -> str:
        """As "Assignment 2"."""
        return tr("Assignment {number}", number=number)

    def sample_step(self) -> RunStep:
        """The job that writes Georgia in districts, with nurses and patients."""
        return RunStep(SAMPLE_CASELOAD, {"PATH": str(self.sample_file())})

    def use_sample(self) -> None:
        """Choose the sample's three layers, and shade its districts."""
        self.form.restore(
            {
                "INPUT": self.sample_layer("counties", tr("Georgia, made-up districts")),
                "ID_FIELD": "county",
                "DISTRICT_FIELD": "district",
                "NURSES": self.sample_layer("nurses", tr("Made-up nurses")),
                "PATIENTS": self.sample_layer("patients", tr("Made-up patients")),
            }
        )
        if (units := self.form.layer("INPUT")) is not None:
            shades = [
                Shade(number, tr("District {number}", number=number), colour)
                for number, colour in enumerate(_PALE, 1)
            ]
            apply_style(units, Style("", "district", shades, [], "#9aa3ab", 0.1), {})

    def summary(self, finished: FinishedRun) -> Summary:
        """The patients placed, and each nurse's visits against her fair share."""
        results, colours = finished.outcome.results, colours_of(finished.layers["OUTPUT"])
        bars = [
            Bar(
                tr("{nurse} ({type})", nurse=row["nurse"], type=row["type"]),
                colours.get(row["nurse"]),
                (row["visit_load"],),
                row["target"],
                trn("{count:,} patient", "{count:,} patients", row["patients"]),
            )
            for row in finished.layers["OUTPUT_NURSES"].getFeatures()
        ]
        heading = tr(
            "Patients placed: {placed:,.0f}. Changes of nurse: {changed:,.0f}",
            placed=results["PLACED"],
            changed=results["CHANGED"],
        )
        text = (
            tr("No better assignment exists for these settings: this is proved.")
            if results["STATUS"] == "optimal"
            else tr("This is the best assignment found. The report compares before and after.")
        )
        return Summary(heading, text, Chart(bars, (tr("Visits, by heaviness"), tr("Fair share"))))
