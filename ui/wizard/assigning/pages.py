"""The two pages of an assignment: the tables and how they are read, and then the rules."""

from __future__ import annotations

from html import escape

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt

from ....core.common.i18n import tr
from ....core.interface.territory import NEIGHBOURS
from ....core.interface.validation import VALIDATE_CASELOAD
from ...layers.plans import plan_name, plans
from ...layers.setup import is_for_editing, setup_of
from ...widgets import guess
from ...widgets.basic import button, label
from ...widgets.form import Form
from ..checker import CheckResult
from ..page import FormPage
from ..steps import RunStep
from . import kept
from .origins import source_in_words
from .reading import COLUMNS, Reading, by_minutes, in_use, values_in_use

_OF_A_PLAN = ("ID_FIELD", "NAME_FIELD", "TRAVEL_TIMES", "TRAVEL_UNIT")


class _AgencyPage(FormPage):
    """A page that is checked by reading both tables as a run would."""

    def __init__(self, form: Form, reading: Reading, *texts: str) -> None:
        super().__init__(form, *texts)
        self._reading = reading

    def check(self) -> RunStep:
        """The job that reads both tables and counts them."""
        return RunStep.of(VALIDATE_CASELOAD, values_in_use(self.form))

    def show_check(self, result: CheckResult) -> None:
        """Say what was found, or what stops a run."""
        found = result.values
        error = result.error or found.get("REFUSAL", "")
        self.notice.report(found.get("FINDING", ""), result.warnings, error)
        self._reading.show(found)

    def refresh(self) -> None:
        """Hide the settings that the model and the policies have no use for."""
        self.show_only(in_use(self.form))


class TablesPage(_AgencyPage):
    """The nurses, the patients and any map, with all that is assumed of them."""

    def __init__(self, form: Form, reading: Reading) -> None:
        super().__init__(
            form,
            reading,
            tr("Tables"),
            tr("Who are your nurses and patients?"),
            tr("Your own spreadsheets will do. Nothing leaves this computer."),
        )
        self.add("NURSES")
        self.add("PATIENTS")
        self._source = label(quiet=True)
        self.main.addRow("", self._source)
        self.add("VISITS_PER")
        self.add("VISIT_MINUTES")
        self.add("TRAVEL_LOAD")
        self.add("INPUT", tr("Map of districts (optional)"))
        self._plan = button("", self._use_plan)
        self.main.addRow("", self._plan)
        self.add_under("INPUT", form.editors["INPUT"].selected_only)
        self.add("DISTRICT_FIELD", tr("District of each unit"))
        self.add("TRAVEL_TIMES", tr("Times by road (optional)"))
        self.fold(tr("Columns of the nurses"), COLUMNS["NURSES"])
        self.fold(tr("Columns of the patients"), COLUMNS["PATIENTS"])
        of_the_map = ("ID_FIELD", "NAME_FIELD", "TRAVEL_UNIT", "PATIENT_SNAP")
        self.fold(
            tr("Other assumptions"),
            (
                *("SPEED", "DETOUR", "STOP_MINUTES", "FULL_TIME_HOURS", "XY_COLUMNS", "XY_CRS"),
                *(*of_the_map, "GUESS_COLUMNS", "CATEGORIES", *(p.name for p in NEIGHBOURS)),
            ),
        )
        self.assumed = label()
        self.assumed.setTextFormat(Qt.TextFormat.RichText)
        self.assumed.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body.addWidget(self.assumed)
        form.editors["INPUT"].layer_changed.connect(self._map_chosen)
        for name in COLUMNS:
            form.editors[name].layer_changed.connect(lambda: self.assumed.clear())

    def missing(self) -> str:
        """A request for the two tables, and for the districts that the paper's model needs."""
        form = self.form
        if form["NURSES"] is None:
            return tr(
                "Open the table of nurses with …, or try the sample data. It needs a row for each "
                "nurse, best with her hours a week."
            )
        if form["PATIENTS"] is None:
            return tr(
                "Open the table of patients with … too. It needs a row for each, with their "
                "visits, and their latitude and longitude or their unit on a map."
            )
        if not (by_minutes(form) or (form["INPUT"] and form["DISTRICT_FIELD"])):
            return tr("The paper's model needs a map, and the district of each of its units.")
        return ""

    def show_check(self, result: CheckResult) -> None:
        """Also list what was assumed."""
        lines = map(self.form.in_own_words, result.values.get("ASSUMED", []))
        rows = "".join(f"<tr><td>•&nbsp;</td><td>{escape(line)}</td></tr>" for line in lines)
        start = escape(tr("This is assumed. Correct it above if it is wrong:"))
        self.assumed.setText(rows and f'<b>{start}</b><table cellspacing="0">{rows}</table>')
        super().show_check(result)

    def refresh(self) -> None:
        """Also offer the project's latest plan, while there is no map."""
        super().refresh()
        self._source.setText(source_in_words(self.form.layer("PATIENTS")) or self._on_starting())
        self._source.setVisible(bool(self._source.text()))
        editor, plan = self.form.editors["INPUT"], self._latest_plan()
        editor.selected_only.setVisible(editor.layer() is not None)
        self._plan.setVisible(plan is not None and editor.layer() is None)
        if plan is not None:
            name = plan_name(plan).replace("&", "&&")
            self._plan.setText(tr("Use the districts of {plan}", plan=name))
        if self.missing():
            self.assumed.clear()

    def _on_starting(self) -> str:
        if kept.latest(None) is None:
            return ""
        return tr("This starts afresh. To carry on from the last assignment, go to Result.")

    def _latest_plan(self) -> QgsVectorLayer | None:
        return next((each for each in plans() if each.isValid()), None)

    def _use_plan(self) -> None:
        self.form.editors["INPUT"].control.setLayer(self._latest_plan())
        self.refresh()

    def _map_chosen(self, layer: QgsVectorLayer | None) -> None:
        """Take a plan's own fields and times by road, and guess at those of any other map."""
        columns = guess.sampled(layer)
        self.form.set(
            ID_FIELD=guess.id_field(columns),
            NAME_FIELD=guess.name_field(columns),
            DISTRICT_FIELD=guess.district_field(columns),
            TRAVEL_TIMES=None,
        )
        if layer is not None and is_for_editing(layer):
            plan = setup_of(layer, {}).settings_for(layer)
            self.form.set(
                **{name: plan[name] for name in _OF_A_PLAN if plan.get(name) is not None},
                DISTRICT_FIELD=plan.get("TEAM_FIELD") or plan.get("DISTRICT_FIELD"),
            )


class RulesPage(_AgencyPage):
    """Who may get whom, who may be moved, and who takes what no nurse can."""

    def __init__(self, form: Form, reading: Reading) -> None:
        super().__init__(
            form,
            reading,
            tr("Rules"),
            tr("How may patients be shared out?"),
            tr("All of this is optional."),
        )
        for name in ("PRIORITY", "BORDERS", "POOLS"):
            self.add(name)
        self.add("ABSENT", hint=tr("Their patients are shared out, and nobody else is moved."))
        self.add("KEEP_CURRENT")
        self.add("MAX_CHANGES")
        self.add(
            "SURPLUS_TEAM",
            hint=tr(
                "Type any name, such as Agency staff. That team gets the patients for whom no "
                "nurse has the hours or the skills. With no column of most hours, each nurse's "
                "contract is then her limit."
            ),
        )
        self.add("FOLDER", hint=tr("A folder. Choose one to carry on from the result another day."))
        self.fold(tr("Advanced"), form.editors)
