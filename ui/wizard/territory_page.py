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
        self._add_settings()
        form.editors["INPUT"].layer_changed.connect(self._guess)

    def add_units(self) -> None:
        """Add the rows for the layer and for its fields."""
        self.add("INPUT", tr("Communes or tracts"))
        self.add_under("INPUT", self.form.editors["INPUT"].selected_only)
        self.add("NAME_FIELD", tr("Name of each unit"))
        self.add("ID_FIELD", tr("Code of each unit"))
        self.show_only({})

    def add_borders(self) -> None:
        """Add the map's other settings, folded away."""
        self.fold(
            tr("Advanced: neighbours and borders"),
            (name for name in declared_in(territory) if name not in TRACT_DEMAND),
        )

    def missing(self) -> str:
        """A request for the units."""
        if self.form["INPUT"] is None:
            return tr("Choose a layer of the map, open a file with …, or try the sample data.")
        return ""

    def check(self) -> RunStep:
        """The job that reads the units and finds their neighbours."""
        names = (*declared_in(territory), "EMPTY_AS_ZERO")
        values = {
            k: v for k, v in self.form.values().items() if k in names and k not in TRACT_DEMAND
        }
        return RunStep.of(VALIDATE, {**values, "PAGE": TERRITORY_PAGE})

    def _add_settings(self) -> None:
        raise NotImplementedError

    def _guess(self, layer: QgsVectorLayer | None) -> None:
        columns = guess.sampled(layer)
        self.form.set(ID_FIELD=guess.id_field(columns), NAME_FIELD=guess.name_field(columns))
