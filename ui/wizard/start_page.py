"""The first page of a design: what the planner has, and where her teams work."""

from __future__ import annotations

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QTimer

from ...core.common.goals import Goal
from ...core.common.i18n import tr
from ...core.common.labels import in_order
from ...core.interface import territory
from ...core.interface.parameters import Parameter
from ...core.interface.validation import TERRITORY_PAGE, VALIDATE
from ..layers.compat import is_null
from ..widgets import guess
from ..widgets.form import Form
from .checker import Checker
from .demand_page import TRACT_DEMAND, DemandFrom, DemandPage
from .headings import UnitsHeadings
from .page import FormPage
from .starts import Start
from .steps import RunStep
from .today import TodaysBalance

_OF_THE_TERRITORY = [
    each.name
    for value in vars(territory).values()
    for each in (value if isinstance(value, tuple) else (value,))
    if isinstance(each, Parameter) and each.name not in TRACT_DEMAND
]
_OF_A_MAP = ("INPUT", "TRACTS", "ROADS")
_OF_TRACTS = ("TRACT_WEIGHT_FIELD", "TRACT_ID_FIELD", "TRACT_NAME_FIELD")


class StartPage(FormPage):
    """The territory as a map, as a map with today's districts, or as the patients alone."""

    def __init__(self, form: Form, demand: DemandPage, checker: Checker) -> None:
        super().__init__(form, tr("Territory"), tr("Where do your teams work?"), "")
        self._add_settings()
        form.editors["INPUT"].layer_changed.connect(self._guess)
        self._demand, self._headings = demand, UnitsHeadings(form, checker)
        self.today = TodaysBalance(demand, checker, with_bars=True)
        self.body.insertWidget(1, self.today)
        fitting = QTimer(self, singleShot=True, interval=0)  # once the chart is laid out
        fitting.timeout.connect(lambda: self.make_room(self.today.bars))
        self.today.drawn.connect(fitting.start)
        self._put_aside: dict[str, object] = {}  # the settings for a map, while there is none
        form.restored.connect(lambda: self._put_aside.clear())
        form.editors["START"].chosen.connect(self._start_chosen)
        form.editors["CURRENT_FIELD"].changed.connect(self._plan_chosen)
        form.editors["INPUT"].selected_only.clicked.connect(self._count_districts)
        form.editors["TRACTS"].layer_changed.connect(self._guess_tracts)

    def missing(self) -> str:
        """A request for what the chosen start still lacks."""
        form = self.form
        if form["START"] == Start.PATIENTS:
            text = tr("Open the list of patients with …. It never leaves this computer.")
            return "" if form["PATIENTS"] else text
        if form["INPUT"] is None:
            return tr("Choose a layer of the map, open a file with …, or try the sample data.")
        if form["START"] == Start.DISTRICTS and not form["CURRENT_FIELD"]:
            return tr("Choose the field that says which district each unit is in today.")
        return ""

    def check(self) -> RunStep:
        """The job that reads the units, or makes them of the patients."""
        if self.form["START"] == Start.PATIENTS:
            return self._demand.check_of(TERRITORY_PAGE)
        names = (*_OF_THE_TERRITORY, "EMPTY_AS_ZERO", "TEAMS")
        values = {name: value for name, value in self.form.values().items() if name in names}
        return RunStep.of(VALIDATE, {**values, "PAGE": TERRITORY_PAGE})

    def refresh(self) -> None:
        """Show only what the start needs."""
        form = self.form
        if form["CURRENT_FIELD"] and form["START"] == Start.MAP:  # in settings with no START
            form.set(START=Start.DISTRICTS)
        has_map = form["START"] != Start.PATIENTS
        self.introduction.setText(
            tr("Districts are made of whole units, such as communes. Your layer is not changed.")
            if has_map
            else tr(
                "Districts are made of hexagons, laid over your patients. The list needs their "
                "coordinates, such as latitude and longitude."
            )
        )
        self.show_only(
            {
                **dict.fromkeys(_OF_THE_TERRITORY, has_map),
                **dict.fromkeys(("XY_COLUMNS", "XY_CRS"), self._has_table() or not has_map),
                **dict.fromkeys(_OF_TRACTS, bool(form["TRACTS"])),
                **dict.fromkeys(("PATIENTS", "CELL_SIZE"), not has_map),
                "CURRENT_FIELD": form["START"] == Start.DISTRICTS,
            }
        )
        if self.window().isVisible():  # else a project has only been opened
            (self._headings if has_map else self._demand.patients).read()
        self.today.refresh()

    def _add_settings(self) -> None:
        self.add("START")
        self.add("INPUT", tr("Communes or tracts"))
        self.add_under("INPUT", self.form.editors["INPUT"].selected_only)
        self.add("NAME_FIELD", tr("Name of each unit"))
        self.add("ID_FIELD", tr("Code of each unit"))
        self.show_only({})
        self.add("CURRENT_FIELD", tr("Today's district of each unit"))
        self.share("PATIENTS", tr("Patients"))
        self.add("TEAMS", tr("Offices (optional)"))
        self.add("TRACTS", tr("Finer tracts (optional)"))
        self.add("TRACT_WEIGHT_FIELD", tr("Population of each tract"))
        self.add("TRACT_NAME_FIELD", tr("Name of each tract"))
        self.add("TRACT_ID_FIELD", tr("Code of each tract"))
        self.fold(tr("Advanced: coordinates and hexagons"), ("XY_COLUMNS", "XY_CRS", "CELL_SIZE"))
        self.fold(tr("Advanced: neighbours and borders"), _OF_THE_TERRITORY)

    def _has_table(self) -> bool:
        layers = map(self.form.layer, ("INPUT", "TEAMS", "PATIENTS"))
        return any(layer is not None and not layer.isSpatial() for layer in layers)

    def _start_chosen(self) -> None:
        form = self.form
        if form["START"] == Start.PATIENTS:
            self._put_aside = form.stored() if form["INPUT"] else {}
            form.set(**dict.fromkeys(_OF_A_MAP))
        elif form["INPUT"] is None:
            self._return_to_map()
        self._guess_plan()

    def _return_to_map(self) -> None:
        """Bring back the map's settings. Patients that were chosen since then give the demand."""
        form, before, now = self.form, dict(self._put_aside), self.form.stored()
        if before:
            since = (name for name in now if name.startswith(("START", "PATIENT", "TEAMS")))
            form.restore({**before, **{name: now[name] for name in since}})
            if now["START"] == Start.MAP:
                form.set(CURRENT_FIELD=None, START=Start.MAP)
        if now["PATIENTS"] not in (None, before.get("PATIENTS")):
            form.set(SOURCE=DemandFrom.PATIENTS)

    def _guess(self, layer: QgsVectorLayer | None) -> None:
        columns = guess.sampled(layer)
        self.form.set(ID_FIELD=guess.id_field(columns), NAME_FIELD=guess.name_field(columns))
        self._guess_plan()

    def _guess_plan(self) -> None:
        form, field = self.form, None
        if form["START"] == Start.DISTRICTS:
            field = form["CURRENT_FIELD"] or guess.plan_field(guess.sampled(form.layer("INPUT")))
        form.set(CURRENT_FIELD=field)

    def _plan_chosen(self) -> None:
        """Ask for as many districts as there are today, and for the smallest change."""
        form = self.form
        self._count_districts()
        if form["GOAL"] in (Goal.COMPACT, Goal.LEAST_CHANGE):
            form.set(GOAL=Goal.LEAST_CHANGE if form["CURRENT_FIELD"] else Goal.COMPACT)

    def _count_districts(self) -> None:
        form, layer, field = self.form, self.form.layer("INPUT"), self.form["CURRENT_FIELD"]
        if layer is None or field is None:
            return
        if form.editors["INPUT"].selected_only.isChecked():
            cells = [unit[field] for unit in layer.getSelectedFeatures()]
        else:
            cells = layer.uniqueValues(layer.fields().lookupField(field))
        form.set(DISTRICTS=len(in_order(str(c).strip() for c in cells if not is_null(c))))

    def _guess_tracts(self, layer: QgsVectorLayer | None) -> None:
        columns = guess.sampled(layer)
        self.form.set(
            TRACT_WEIGHT_FIELD=guess.demand_field(columns)[0],
            TRACT_ID_FIELD=guess.id_field(columns),
            TRACT_NAME_FIELD=guess.name_field(columns),
        )
