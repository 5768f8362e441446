"""Two plans of one territory, side by side."""

from __future__ import annotations

from dataclasses import dataclass

from ..common.errors import InputError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.problem.settings import ProblemSettings
from ..inputs.problem.two_plans import OtherPlanSettings, read_two_plans
from ..inputs.tables.columns import columns_in_words
from ..inputs.tables.provenance import name_of
from ..interface.choosing import COMPARE
from ..interface.parameters import Values
from ..interface.results import Result
from ..interface.settings import Settings
from ..outputs.choosing.choice import Choice
from ..outputs.choosing.result import ChoiceOutputs, choice_result
from ..outputs.choosing.words import on_moves
from .values import with_preset


@dataclass(frozen=True, kw_only=True)
class CompareSettings(Settings):
    """The parameters of `compare`."""

    problem: ProblemSettings
    second: OtherPlanSettings
    first_title: str | None
    other_title: str | None
    outputs: ChoiceOutputs


def run(values: Values, reporter: Reporter) -> Result:
    """Score both plans, and find what moves from the first to the other."""
    values = with_preset(values, reporter)
    settings = CompareSettings.of(values)
    if settings.second.other is None:
        _check_fields(settings)
    titles = _titles(settings)
    sides = read_two_plans(settings.problem, settings.second, titles, reporter)
    first, other = (Choice(*each, sides[0]) for each in zip(titles, sides, strict=True))
    finding, listing = on_moves(first, other), COMPARE.paired(values)
    title = tr("Two plans side by side")
    result = choice_result(title, [first, other], finding, settings.outputs, listing, reporter)
    result.values |= {"MOVED": other.moved_pct, "MOVED_UNITS": int(other.moved.sum())}
    return result


def _check_fields(settings: CompareSettings) -> None:
    layer = settings.problem.territory.input
    for field in (settings.second.other_field, settings.second.other_team_field):
        if field and field not in layer.columns:
            words = tr("{layer} has no field called {field}.", layer=name_of(layer), field=field)
            raise InputError(f"{words} {columns_in_words(layer)}")


def _titles(settings: CompareSettings) -> list[str]:
    """As given, or else by the layers or the fields, whichever tells the plans apart."""
    own, other = settings.problem.territory.input, settings.second.other
    layers = [name_of(own), name_of(own if other is None else other)]
    fields = [settings.problem.roster.district_field or "", settings.second.other_field]
    if "INPUT" in layers:  # a frame without a name is called after its parameter
        layers = []
    for usual in filter(None, (layers, fields)):
        titles = [settings.first_title or usual[0], settings.other_title or usual[1]]
        if titles[0] != titles[1]:
            return titles
    return [tr("First plan"), tr("Other plan")]
