"""How much care each unit needs, from whatever the planner has."""

from __future__ import annotations

from enum import IntEnum
from typing import Any

from qgis.core import QgsVectorLayer

from ...core.common.goals import Goal
from ...core.common.i18n import tr
from ...core.common.periods import days_in
from ...core.interface import JOBS, model
from ...core.interface.demand import DEMAND
from ...core.interface.districts import DESIGN, PATIENT_LIST
from ...core.interface.parameters import Choice, Field, Number
from ...core.interface.rates import LIEGE, PUBLISHED, Rates
from ...core.interface.roads import NETWORK
from ...core.interface.validation import DEMAND_PAGE, VALIDATE
from ..widgets import guess
from ..widgets.basic import label, menu_button, tooltip
from ..widgets.form import Form
from ..widgets.guess import AgeBand, Holds
from .checker import Checker, CheckResult
from .headings import PatientsHeadings
from .page import FormPage
from .starts import Start
from .steps import RunStep

TRACT_DEMAND = ("TRACT_CARE_FIELD", "TRACT_VISITS_FIELD")


class DemandFrom(IntEnum):
    """Where demand is taken from. The numbers are the stored options of SOURCE."""

    FIELD = 0
    AGES = 1
    TABLE = 2
    PATIENTS = 3
    TRACTS = 4


_WITH_PROFILES = (DemandFrom.AGES, DemandFrom.TABLE)
_PROFILE_CELLS = 4  # in a row of PROFILES: a column, its visits, their minutes, and a group
_USUAL_VISIT_MINUTES = 20.0  # for a new row
_DAYS = (1.0, 5.0, 21.0, 250.0)  # for each option of PERIOD but the last, which asks for DAYS
_DAY, WEEK, _YEAR = 0, 1, 3  # options of PERIOD

# Questions that only the wizard asks. It turns the answers into the algorithms' parameters.
QUESTIONS = (
    Choice(
        "SOURCE",
        "Take demand from",
        "Whichever you have. All end as visits and minutes of care in each unit.",
        default=DemandFrom.FIELD,
        options=(
            "One field of the units",
            "The units' population by age",
            "A census table (CSV, Excel or ODS)",
            "A layer of patients",
            "Fields of the tracts",
        ),
    ),
    Field("DEMAND_FIELD", "Field", "The field that says how much each unit needs.", optional=True),
    Choice(
        "HOLDS",
        "It holds",
        "What the field's numbers count.",
        default=Holds.MINUTES,
        options=("Minutes of care", "Hours of care", "Visits", "People (inhabitants or patients)"),
    ),
    Number(
        "VISITS_EACH",
        "Visits for each person",
        "Over the period. 0.01 means one visit for every hundred people.",
        default=0.01,
        minimum=1e-9,
        maximum=1e6,
    ),
    Choice(
        "PERIOD",
        "Over a period of",
        "The time that the figures cover. It matters because travel is estimated day by day.",
        default=_DAY,
        options=(
            "One working day",
            "A week (5 working days)",
            "A month (21 working days)",
            "A year (250 working days)",
            "Another number of days",
        ),
    ),
)

# The parameters that apply only where demand is estimated.
_ESTIMATING = [
    p.name
    for p in DEMAND.parameters
    if p.name not in {p.name for p in DESIGN.parameters if p not in PATIENT_LIST}
]
_OF_TABLES = (
    "TABLE",
    "SHEET",
    "TABLE_KEY",
    "CATEGORY_COLUMNS",
    "COUNT_COLUMN",
    "SUM_ROWS",
    "ENCODING",
)


class DemandPage(FormPage):
    """Asks where demand comes from, and shows only what that source needs."""

    def __init__(self, form: Form, checker: Checker) -> None:
        super().__init__(
            form,
            tr("Demand"),
            tr("How much care does each unit need?"),
            tr("Districts are balanced on minutes of care, plus the driving between visits."),
        )
        self._checker = checker
        self._table_columns: list[str] = []
        self._asked: RunStep | None = None  # the latest preview of a table
        self._answered: RunStep | None = None
        self._heading = ""  # that the period was guessed from
        self.patients = PatientsHeadings(form, checker)
        self._suggested_total: float | None = None
        self._suggested: list[Any] | None = None
        self._unused = form.take(["CARE_FIELD", "RATES", "RATE_COLUMNS", "NOTES", "DEMAND_SOURCE"])
        for name in ("SOURCE", "DEMAND_FIELD", "HOLDS", "VISITS_FIELD"):
            self.add(name)
        self.add("VISITS_EACH", hint=_only_a_start())
        self.add("TABLE", tr("Table"))
        self.add("SHEET")
        self.share("PATIENTS", tr("Patients"))
        self.add("PATIENT_VISITS_FIELD")
        self.add("PATIENT_MINUTES_FIELD")
        for name in (*TRACT_DEMAND, "PROFILES"):
            self.add(name)
        self._add_published_rates()
        self.add("TOTAL_VISITS", tr("Your visits in all"))
        self.add("VISIT_MINUTES")
        self._length_note = label(tr("Only for patients with no minutes of their own."), quiet=True)
        self.add_under("VISIT_MINUTES", self._length_note)
        self.add("PERIOD")
        self.period_note = label(quiet=True)
        self.add_under("PERIOD", self.period_note)
        self.add("DAYS")
        rest = (name for name in _ESTIMATING if name != "CELL_SIZE")  # that is for the first page
        self.fold(tr("Advanced"), ["STAFF_FIELDS", *(p.name for p in model.DEMAND), *rest])
        form.editors["PROFILES"].new_row = ["", 0.0, _USUAL_VISIT_MINUTES, ""]
        form.editors["TABLE_KEY"].control.setPlaceholderText(tr("Found automatically"))
        form.editors["SHEET"].control.setPlaceholderText(tr("Found automatically"))
        form.editors["INPUT"].layer_changed.connect(self._guess)
        form.editors["DEMAND_FIELD"].changed.connect(self._guess_contents)
        self.patients.changed.connect(self._guess_period)
        for name in ("START", "SOURCE"):
            form.editors[name].changed.connect(self._guess_period)
        form.editors["SOURCE"].control.activated.connect(self._suggest_profiles)

    @property
    def _source(self) -> DemandFrom:
        only_patients = self.form["START"] == Start.PATIENTS
        return DemandFrom.PATIENTS if only_patients else DemandFrom(self.form["SOURCE"])

    @property
    def field(self) -> str | None:
        """The field of the units that gives the demand, if one does."""
        return self.form["DEMAND_FIELD"] if self._source == DemandFrom.FIELD else None

    def values(self) -> dict[str, Any]:
        """The algorithms' parameters, without those that the chosen source has no use for."""
        form, wanted = self.form, self._wanted()
        values = {name: value for name, value in form.values().items() if wanted.get(name, True)}
        # The questions about a smallest change also ask what compact districts could do.
        if form["PRESET"] or form["GOAL"] not in (Goal.COMPACT, Goal.LEAST_CHANGE):
            del values["SHAPE"]
        if form["PERIOD"] < len(_DAYS):
            values["DAYS"] = _DAYS[form["PERIOD"]]
        if self._source == DemandFrom.FIELD:
            field, minutes = form["DEMAND_FIELD"], form["VISIT_MINUTES"]
            values.update(
                {
                    Holds.MINUTES: {"CARE_FIELD": field},
                    Holds.HOURS: {"PROFILES": [field, 60 / minutes, minutes, ""]},
                    Holds.VISITS: {"VISITS_FIELD": field},
                    Holds.PEOPLE: {"PROFILES": [field, form["VISITS_EACH"], minutes, ""]},
                }[form["HOLDS"]]
            )
        return values

    def missing(self) -> str:
        """A request for what the chosen source still lacks."""
        form, source = self.form, self._source
        if source == DemandFrom.FIELD and not form["DEMAND_FIELD"]:
            return tr("Choose the field that says how much care each unit needs.")
        if source == DemandFrom.TABLE and not form["TABLE"]:
            return tr("Choose the table, just as you downloaded it.")
        if source == DemandFrom.PATIENTS and not form["PATIENTS"]:
            return tr("Choose the layer of patients. It never leaves this computer.")
        if source == DemandFrom.PATIENTS and self.patients.is_guessing:
            return tr("Reading the list of patients…")
        if source == DemandFrom.TRACTS and not form["TRACTS"]:
            return tr("Choose the tracts on the Territory page first.")
        if source == DemandFrom.TRACTS and not any(form[name] for name in TRACT_DEMAND):
            return tr("Choose the tracts' field of care, or of visits.")
        columns = (form["PROFILES"] or [""])[::_PROFILE_CELLS]
        if source in _WITH_PROFILES and not all(columns) and not form["PROFILE_TABLE"]:
            return tr(
                "Give a row to each column that counts people: click under 'Column' to choose it, "
                "then say how many visits each of them needs."
            )
        return ""

    def check(self) -> RunStep:
        """The job that estimates the demand and totals it."""
        return self.check_of(DEMAND_PAGE)

    def check_of(self, page: int) -> RunStep:
        """The check of any page with this demand. Roads are slow to read, and are left out."""
        no_roads = {parameter.name: None for parameter in NETWORK}
        return RunStep.of(VALIDATE, {**self.values(), **no_roads, "PAGE": page})

    def refresh(self) -> None:
        """Show the source's settings, and fetch the columns of a new table."""
        form = self.form
        self.show_only(self._wanted())
        self._state_period()
        if self._source == DemandFrom.PATIENTS:
            self.patients.read()
        has_lengths = self._source == DemandFrom.PATIENTS and bool(form["PATIENT_MINUTES_FIELD"])
        self._length_note.setVisible(has_lengths)
        self._rates.setVisible(self._source in _WITH_PROFILES)
        self._credit.setVisible(self._source in _WITH_PROFILES and bool(self._credit.text()))
        form.editors["PROFILES"].cells.names = tuple(self._columns())
        step = RunStep.of(JOBS["preview_table"], {"TABLE": form["TABLE"], "SHEET": form["SHEET"]})
        if self._source == DemandFrom.TABLE and form["TABLE"] and step != self._answered:
            self._asked, self._answered = step, None
            self._checker.ask(step, self._offer_columns)

    def _state_period(self) -> None:
        days, heading = days_in(self._heading), self._heading
        if days is None:
            text = tr("Check this: it is the time that your figures cover.")
        elif days == self.values()["DAYS"]:
            text = tr("As the heading '{heading}' says.", heading=heading)
        else:
            text = tr("Check this: the heading '{heading}' names another period.", heading=heading)
        self.period_note.setText(text)

    def _wanted(self) -> dict[str, bool]:
        source, holds = self._source, self.form["HOLDS"]
        return {
            **dict.fromkeys(_ESTIMATING, source not in (DemandFrom.FIELD, DemandFrom.TRACTS)),
            **dict.fromkeys(TRACT_DEMAND, source == DemandFrom.TRACTS),
            "SOURCE": self.form["START"] != Start.PATIENTS,
            "CELL_SIZE": self.form["START"] == Start.PATIENTS,
            **dict.fromkeys(_OF_TABLES, source == DemandFrom.TABLE),
            **{
                name: source == DemandFrom.PATIENTS
                for name in _ESTIMATING
                if name.startswith("PATIENT")
            },
            **{editor.parameter.name: False for editor in self._unused},
            **dict.fromkeys(("DEMAND_FIELD", "HOLDS"), source == DemandFrom.FIELD),
            **dict.fromkeys(("PROFILES", "PERCENT_OF"), source in _WITH_PROFILES),
            "VISITS_EACH": source == DemandFrom.FIELD and holds == Holds.PEOPLE,
            "VISITS_FIELD": source == DemandFrom.FIELD and holds == Holds.MINUTES,
            # An estimate of demand has its own groups.
            "STAFF_FIELDS": source == DemandFrom.FIELD and holds in (Holds.MINUTES, Holds.VISITS),
            "VISIT_MINUTES": source not in _WITH_PROFILES,
            "DAYS": self.form["PERIOD"] == len(_DAYS),
        }

    def _columns(self) -> list[str]:
        if self._source == DemandFrom.TABLE:
            return self._table_columns
        layer = self.form.layer("INPUT")
        return [] if layer is None else layer.fields().names()

    def _guess(self, layer: QgsVectorLayer | None) -> None:
        columns = guess.sampled(layer)
        field, holds = guess.demand_field(columns)
        self.form.set(DEMAND_FIELD=field, HOLDS=holds)
        visits = guess.visits_field(columns)
        if field and visits and holds == Holds.MINUTES and days_in(visits) == days_in(field):
            self.form.set(VISITS_FIELD=visits)
        self._suggest_profiles()

    def _guess_contents(self) -> None:
        if (holds := guess.holds(self.form["DEMAND_FIELD"] or "")) is not None:
            self.form.set(HOLDS=holds)
        self._guess_period()

    def _guess_period(self) -> None:
        """Take the period that the source's heading names, and drop one that another gave."""
        of_patients = self._source == DemandFrom.PATIENTS
        heading = self.patients.of_visits if of_patients else self.field or ""
        if heading == self._heading:
            return
        was_guessed = days_in(self._heading) == self.values()["DAYS"]
        self._heading = heading
        if (days := days_in(heading)) is not None:
            self.form.set(PERIOD=_DAYS.index(days))
        elif was_guessed:
            self.form.set(PERIOD=_DAY)

    def _offer_columns(self, result: CheckResult) -> None:
        self._answered, self._table_columns = self._asked, result.values.get("NUMERIC", [])
        sheets, taken = self.form.editors["SHEET"], result.values.get("SHEET")
        sheets.offer(result.values.get("SHEETS", []))
        sheets.control.setPlaceholderText(
            tr("Found automatically: {sheet}", sheet=taken) if taken else tr("Found automatically")
        )
        self.form.editors["TABLE_KEY"].offer(result.values.get("COLUMNS", []))
        self.refresh()
        if self._table_columns:
            self._suggest_profiles()

    def _add_published_rates(self) -> None:
        self._rates = menu_button(tr("Published rates"))
        menu = self._rates.menu()
        for rates in PUBLISHED:
            menu.addAction(tr(rates.title)).triggered.connect(lambda _, r=rates: self._use(r))
        self._credit = label(quiet=True)
        self.main.addRow(self._rates, self._credit)

    def _suggest_profiles(self) -> None:
        """Fill in rates for the columns. Rows that the user has written or changed stay."""
        columns, theirs = self._columns(), self.form["PROFILES"] not in (None, self._suggested)
        if self._source not in _WITH_PROFILES or not columns or theirs:
            return
        if guess.age_bands(columns):
            self._use(LIEGE)
        else:
            self._credit.setText(_only_a_start())
            self._credit.setToolTip("")
            people = guess.people_column(columns) or ""
            self.form.set(PROFILES=[people, self.form["VISITS_EACH"], _USUAL_VISIT_MINUTES, ""])
            self._suggest_total(None, self.form["PERIOD"])
        self._suggested = self.form["PROFILES"]

    def _use(self, rates: Rates) -> None:
        columns = self._columns()
        bands = guess.age_bands(columns)
        if rates is LIEGE and bands:
            profiles = [cell for band in bands for cell in _profile_by_age(band)]
        else:
            people = guess.people_column(columns) if len(rates.people) == 1 else None
            profiles = rates.profiles([people or ""] * len(rates.people))
        self._credit.setText(tr("From a study of another region: put in your own figures."))
        self._credit.setToolTip(tooltip(tr(rates.source)))
        self.form.set(PROFILES=profiles)
        self._suggest_total(rates.total_visits, _DAY if rates is LIEGE else _YEAR)

    def _suggest_total(self, visits: float | None, period: int) -> None:
        """A total that the user has typed stays, with its period."""
        if self.form["TOTAL_VISITS"] in (None, self._suggested_total):
            self._suggested_total = visits
            self.form.set(TOTAL_VISITS=visits, PERIOD=period)


def _only_a_start() -> str:
    return tr(
        "The visits for each person are only a starting value. Put in your own, or the number of "
        "people needed will mean nothing."
    )


def _profile_by_age(band: AgeBand) -> list[Any]:
    """Liège's rate for the age at which the column begins; for both sexes, their mean."""
    group = (band.first_age >= 20) + (band.first_age >= 65)  # Liège has three for each sex
    rates = [LIEGE.rates[3 * sex + group] for sex in (0, 1) if band.sex in (None, sex)]
    visits = round(sum(rate.visits for rate in rates) / len(rates), 9)
    return [band.column, visits, rates[0].minutes, ""]
