"""Which units the districts are made of."""

from __future__ import annotations

from collections.abc import Iterator
from types import ModuleType

from qgis.core import QgsVectorLayer

from ...core.common.i18n import tr
from ...core.interface import territory
from ...core.interface.parameters import Parameter
from ...core.interface.validation import TERRITORY_PAGE, VALIDATE
from ..widgets import guess
from ..widgets.form import Form
from .page import FormPage
from .steps import RunStep

TRACT_DEMAND = ("TRACT_CARE_FIELD", "TRACT_VISITS_FIELD")  # these are for the demand page


def declared_in(module: ModuleType) -> Iterator[str]:
    """The names of the parameters that a module of `core.interface` declares."""
    for value in vars(module).values():
        for each in value if isinstance(value, tuple) else (value,):
            if isinstance(each, Parameter):
                yield each.name


class TerritoryPage(FormPage):
    """The layer of units and its fields, which are guessed when it is chosen."""

    def __init__(self, form: Form, introduction: str) -> None:
        super().__init__(form, tr("Territory"), tr("Where do your teams work?"), introduction)
        units = form.editors["INPUT"]
        self.add("INPUT", tr("Communes or tracts"))
        self.main.addRow("", units.selected_only)
        units.selected_only.show()
        self.add("DISTRICT_FIELD", tr("District of each unit"))
        self.add("NAME_FIELD", tr("Name of each unit"))
        self.add("ID_FIELD", tr("Code of each unit"))
        self.add(
            "TRACTS",
            tr("Finer tracts (optional)"),
            tr("A commune too heavy for one team is split along these. The others stay whole."),
        )
        self.add("TRACT_WEIGHT_FIELD", tr("Population of each tract"))
        self.fold(
            tr("Advanced: neighbours and borders"),
            (name for name in declared_in(territory) if name not in TRACT_DEMAND),
        )
        units.layer_changed.connect(self._guess)
        if "TRACTS" in form.editors:
            form.editors["TRACTS"].layer_changed.connect(self._guess_weight)

    def missing(self) -> str:
        """A request for the units, and for their districts where the task needs them."""
        if self.form["INPUT"] is None:
            return tr("Choose a layer of polygons, open a file with …, or try the sample data.")
        if self.form.values().get("DISTRICT_FIELD", True) is None:
            return tr("Choose the field that says which district each unit is in.")
        return ""

    def check(self) -> RunStep:
        """The job that reads the units and finds their neighbours."""
        names = (*declared_in(territory), "EMPTY_AS_ZERO")
        values = {
            k: v for k, v in self.form.values().items() if k in names and k not in TRACT_DEMAND
        }
        return RunStep.of(VALIDATE, {**values, "PAGE": TERRITORY_PAGE})

    def refresh(self) -> None:
        """Ask for the tracts' population only once there are tracts."""
        self.show_only({"TRACT_WEIGHT_FIELD": bool(self.form.values().get("TRACTS"))})

    def _guess(self, layer: QgsVectorLayer | None) -> None:
        columns = guess.sampled(layer)
        self.form.set(ID_FIELD=guess.id_field(columns), NAME_FIELD=guess.name_field(columns))
        if "DISTRICT_FIELD" in self.form.editors:
            self.form.set(DISTRICT_FIELD=guess.district_field(columns))

    def _guess_weight(self, layer: QgsVectorLayer | None) -> None:
        self.form.set(TRACT_WEIGHT_FIELD=guess.demand_field(guess.sampled(layer))[0])
