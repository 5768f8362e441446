"""The plans that can be picked, and the steps that find, compare and take them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from qgis.core import QgsFeatureRequest, QgsProject, QgsVectorLayer

from ....core.common.errors import InputError
from ....core.common.i18n import tr
from ....core.interface.choosing import ALTERNATIVES, COMPARE, option_title
from ....core.interface.districts import EVALUATE
from ...editor.district_layer import DistrictLayer
from ...layers.colours import colours_of, in_words
from ...layers.plans import evaluate_values, fingerprint, plan_name, plans
from ...layers.record import added_field, amend_record, plan_field, record_of, tract_fields
from ...layers.setup import setup_of
from ..steps import RunStep

_OF_ONE_PLAN = re.compile(r"(district|team|moved|former)(_\d+)?")
_OF_AN_OPTION = re.compile(r"(plan|name)(_\d+)+")  # from which a plan was taken
_MOST_TIMES_THE_DISTRICTS = 3  # a field with more different values is taken for no plan
_FEW_DISTRICTS = 30  # though never one with up to this many


class Offer(NamedTuple):
    """A plan in a field of one of the project's layers. `is_whole` if the layer is that plan's."""

    title: str
    layer_id: str
    field: str
    team_field: str | None = None
    is_whole: bool = False

    @property
    def layer(self) -> QgsVectorLayer:
        """Its layer. Raises `InputError` if that has been removed."""
        if (layer := QgsProject.instance().mapLayer(self.layer_id)) is None:
            raise InputError(tr("The layers of {plan} have been removed.", plan=self.title))
        return layer

    def values(self) -> dict[str, Any]:
        """The values with which `evaluate` judges it."""
        layer = self.layer
        record = record_of(layer)
        if has_options(layer) and "DISTRICT_FIELD" not in record["settings"]:
            own = tract_fields(layer, layer.fields().lookupField(self.field))  # from the toolbox
            amend_record(
                layer, settings={**record["settings"], **own, "DISTRICT_FIELD": self.field}
            )
        named = {"DISTRICT_FIELD": self.field, "TEAM_FIELD": self.team_field}
        return {**evaluate_values(layer), **named, "COLOURS": self._colours()}

    @property
    def origin(self) -> QgsVectorLayer:
        """The plan that an option was found beside, while that is there. Else its own layer."""
        plan = QgsProject.instance().mapLayer(record_of(self.layer).get("origin", ""))
        return self.layer if plan is None else plan

    def _colours(self) -> str | None:
        """Those of its own map, if it has one. All options give a district the same."""
        layer = self.layer
        if self.is_whole:
            return DistrictLayer(layer, setup_of(layer, {})).colours_in_words()
        return in_words(colours_of(layer)) if has_options(layer) else None


def offer_of(units: QgsVectorLayer) -> Offer:
    """The plan that a layer of units is."""
    settings = setup_of(units, {}).settings_for(units)
    return Offer(
        plan_name(units), units.id(), settings["DISTRICT_FIELD"], settings["TEAM_FIELD"], True
    )


def options_in(units: QgsVectorLayer) -> list[Offer]:
    """The plans in a layer that `alternatives` wrote."""
    record, offers = record_of(units), []
    for number in range(1, record["results"]["FOUND"] + 1):
        if field := added_field(units, f"plan_{number}", 0):
            title = f"{option_title(number)} ({record.get('name') or units.name()})"
            team = added_field(units, f"name_{number}", units.fields().lookupField(field))
            offers.append(Offer(title, units.id(), field, team))
    return offers


def offers(in_hand: QgsVectorLayer | None) -> list[Offer]:
    """All that can be compared, under titles that differ. The likeliest come first."""
    layers = QgsProject.instance().layerTreeRoot().layerOrder()
    whole = [each for each in plans() if each.isValid()]
    found, marks = [offer_of(each) for each in whole], {fingerprint(each) for each in whole}
    for layer in filter(has_options, layers):
        found += options_in(layer)[record_of(layer).get("beside") in marks :]  # not A twice
    if in_hand in whole:
        fields = list(_in_fields(in_hand))
        has_today = bool(setup_of(in_hand, {}).settings.get("CURRENT_FIELD"))
        found = [*fields[:has_today], *found, *fields[has_today:]]
    titles = [each.title for each in found]
    return [
        each._replace(title=f"{each.title} ({titles[: k + 1].count(each.title)})")
        if each.title in titles[:k]
        else each
        for k, each in enumerate(found)
    ]


def finding_step(plan: Offer, chosen: dict[str, Any]) -> RunStep:
    """The step that finds plans to stand beside this one."""
    solving = setup_of(plan.layer, {}).solving
    return RunStep.of(ALTERNATIVES, {**plan.values(), **solving, **chosen})


def comparing_step(first: Offer, other: Offer) -> RunStep:
    """The step that compares two plans, with the settings of the first."""
    second = {
        "OTHER": None if other.layer is first.layer else other.layer_id,
        "OTHER_FIELD": other.field,
        "OTHER_TEAM_FIELD": other.team_field,
    }
    titles = {"FIRST_TITLE": first.title, "OTHER_TITLE": other.title}
    return RunStep.of(COMPARE, {**first.values(), **second, **titles})


def taking_step(offer: Offer) -> tuple[RunStep, QgsVectorLayer]:
    """The step that gives a plan layers of its own, and its input, which the project must hold.

    That is a copy without the fields of other plans, so that `district` is this plan's.
    """
    values, layer = offer.values(), offer.layer
    own = plan_field(layer) or record_of(layer).get("settings", {}).get("DISTRICT_FIELD")
    start = layer.fields().lookupField(own or "")
    added = layer.fields().names()[max(start, 0) :]
    stale: set[str | None] = {name for name in added if _OF_ONE_PLAN.fullmatch(name)}
    if has_options(layer):
        stale.update(name for each in options_in(layer) for name in (each.field, each.team_field))
    stale -= {None, *EVALUATE.fields_named("INPUT", values)}
    copy = layer.materialize(QgsFeatureRequest())
    copy.setName(offer.title)
    if start >= 0 or has_options(layer):
        copy.dataProvider().deleteAttributes([copy.fields().lookupField(name) for name in stale])
        copy.updateFields()
    return RunStep.of(EVALUATE, {**values, "INPUT": copy.id()}), copy


def has_options(layer: Any) -> bool:
    """Whether a layer is the units that `alternatives` wrote."""
    is_of_them = record_of(layer).get("algorithm") == ALTERNATIVES.id
    return is_of_them and layer.featureCount() > 0 and bool(added_field(layer, "plan_1", 0))


def _in_fields(units: QgsVectorLayer) -> Iterator[Offer]:
    """Today's plan, and then the user's other fields that could hold one."""
    settings, fields = setup_of(units, {}).settings_for(units), units.fields()
    if today := settings.get("CURRENT_FIELD"):
        yield Offer(tr("Today's plan"), units.id(), today)
    own = fields.lookupField(settings["DISTRICT_FIELD"])
    most = max(_MOST_TIMES_THE_DISTRICTS * len(units.uniqueValues(own)), _FEW_DISTRICTS)
    most = min(most, units.featureCount() // 2)
    read = EVALUATE.fields_named("INPUT", {**settings, "ZONE_FIELD": None})
    if record_of(units).get("algorithm") == EVALUATE.id:
        read += filter(_OF_AN_OPTION.fullmatch, fields.names())
    for place in range(own if plan_field(units) else len(fields)):
        name = fields.at(place).name()
        if name not in read and 1 < len(units.uniqueValues(place, most + 1)) <= most:
            yield Offer(tr("The field {field}", field=name), units.id(), name)
