"""What a run of `alternatives` or `compare` gave, kept apart from the project's layers."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import QgsFeatureRequest, QgsFillSymbol, QgsSingleSymbolRenderer, QgsVectorLayer

from ....core.interface.choosing import ALTERNATIVES, option_title
from ...layers.compat import is_null
from ..task import FinishedRun
from .offers import Offer

_HATCHED = {"style": "b_diagonal", "color": "#1d2329", "outline_color": "#1d2329"}


class ShownPlan(NamedTuple):
    """One plan: its row in the table of plans, its districts, and the units that move to it."""

    offer: Offer
    figures: dict[str, Any]
    districts: QgsVectorLayer
    moves: QgsVectorLayer


class Shown(NamedTuple):
    """Several plans, with the labels of their figures by field."""

    finished: FinishedRun
    plans: list[ShownPlan]
    labels: dict[str, str]

    @classmethod
    def of(cls, finished: FinishedRun, offers: list[Offer]) -> Shown:
        """Copies of what a run wrote of these plans, which no change to the project touches."""
        table = finished.layers["OUTPUT_PLANS"]
        plans = []
        for offer, row in zip(offers, table.getFeatures()):
            figures = {n: None if is_null(row[n]) else row[n] for n in table.fields().names()}
            if finished.outcome.steps[-1].algorithm is ALTERNATIVES:
                figures["title"] = option_title(row["plan"])
            request = QgsFeatureRequest().setFilterExpression(f'"plan" = {int(row["plan"])}')
            moves = finished.layers["OUTPUT_MOVES"].materialize(request)
            moves.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(_HATCHED)))
            districts = finished.layers["OUTPUT"].materialize(request)
            _draw_as(districts, finished.layers["OUTPUT"], str(figures["title"]))
            plans.append(ShownPlan(offer, figures, districts, moves))
        return cls(finished, plans, {each.name(): each.displayName() for each in table.fields()})


def _draw_as(copy: QgsVectorLayer, layer: QgsVectorLayer, style: str) -> None:
    manager = layer.styleManager()
    manager.setOverrideStyle(style)
    copy.setRenderer(layer.renderer().clone())
    copy.setLabeling(layer.labeling().clone())
    copy.setLabelsEnabled(True)
    manager.restoreOverrideStyle()
