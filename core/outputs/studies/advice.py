"""The sentence that a study ends in: its advice, or why it has none."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...common.amounts import amount, duration, people
from ...common.i18n import short_list, tr, trn
from ...common.travel_models import TravelModel
from ...interface.results import Column
from ...solvers.districting.score import Score
from ...solvers.studies import advice as rules
from .plans import Entry


class Advice(NamedTuple):
    """A sentence, and the plan that it advises. With no plan, the sentence says why."""

    text: str
    entry: Entry | None = None
    is_any: bool = False  # the advice is that any of the plans will do

    def marks(self, entries: Sequence[Entry]) -> Column:
        """The column of the table of plans that marks the advised one."""
        marks = [int(each is self.entry) for each in entries]
        return Column("advised", "int", tr("Advised (1 = yes)"), marks)

    @property
    def returned(self) -> dict[str, str | int | None]:
        """The study's values, which are empty where no plan is advised."""
        if self.entry is None:
            return {"ADVICE": self.text if self.is_any else None, "ADVISED": None}
        return {"ADVICE": self.text, "ADVISED": self.entry.number}


def on_counts(entries: Sequence[Entry]) -> Advice:
    """The number of districts beyond which another saves little driving."""
    usable, plans = _usable(entries)
    if reason := _why_none(entries, usable):
        return Advice(reason)
    model = plans[0].problem.travel.model
    if model == TravelModel.AREA or model.traits.chains_units:
        return Advice(
            tr(
                "This travel estimate hardly depends on the number of districts, so for advice, "
                "run the study with rounds from a base."
            )
        )
    place, beyond = rules.enough_districts(plans)
    count, needed = plans[place].problem.districts, people(plans[place].fte.sum())
    if beyond is not None and usable[place] is entries[0]:  # the range's start is no finding
        text = tr(
            "Choose by the size of team that you want, from {most} people in each district down "
            "to {least}: another district saves each person at most {saved} of driving a day.",
            most=amount(plans[0].fte.mean()),
            least=amount(plans[-1].fte.mean()),
            saved=duration(max(beyond.driving_min, 0)),
        )
        return Advice(text, is_any=True)
    if beyond is None:
        last = rules.saving(plans[-2], plans[-1])
        figures = {"count": count, "needed": needed, "saved": duration(last.driving_min)}
        if usable[place] is [each for each in entries if each.number][-1]:
            text = tr(
                "Choose {count} districts, which need {needed}, or try more: the last one added "
                "still saves each person {saved} of driving a day.",
                **figures,
            )
        else:
            text = tr(
                "Choose {count} districts, which need {needed}: the last one added still saves "
                "each person {saved} of driving a day, and no usable plan was found with more.",
                **figures,
            )
    elif beyond.driving_min <= 0:
        text = trn(
            "Choose {count} district, which needs {needed}: the usable plans with more save no "
            "driving.",
            "Choose {count} districts, which need {needed}: the usable plans with more save no "
            "driving.",
            count,
            needed=needed,
        )
    else:
        text = trn(
            "Choose {count} district, which needs {needed}: more would save each person at most "
            "{saved} of driving a day for each district added, or the work of {freed} people.",
            "Choose {count} districts, which need {needed}: more would save each person at most "
            "{saved} of driving a day for each district added, or the work of {freed} people.",
            count,
            needed=needed,
            saved=duration(beyond.driving_min),
            freed=amount(beyond.people),
        )
    return Advice(text, usable[place])


def on_allowances(entries: Sequence[Entry], least: Score, gains_pct: Column) -> Advice:
    """The cheapest allowance that gives most of the balance that any gives."""
    usable, plans = _usable(entries)
    if reason := _why_none(entries, usable):
        return Advice(reason)
    place = rules.cheapest_balance(least, plans)
    if place is None:
        text = tr(
            "Choose the allowance of {allowance:g} %: more driving buys no evener workloads here.",
            allowance=100 * plans[0].problem.allowance,
        )
        return Advice(text, usable[0])
    plan = plans[place]
    text = tr(
        "Choose the allowance of {allowance:g} %: for {extra} more driving a person a day, it "
        "removes {gain:.0f} % of the imbalance, and the largest deviation goes from "
        "{before:.1f} % to {after:.1f} %.",
        allowance=100 * plan.problem.allowance,
        extra=duration(max(rules.extra_driving_min(plan, least), 0)),
        gain=gains_pct.values[entries.index(usable[place])],
        before=least.max_deviation_pct,
        after=plan.max_deviation_pct,
    )
    return Advice(text, usable[place])


def on_tolerances(entries: Sequence[Entry]) -> Advice:
    """The tightest tolerance that costs little driving."""
    usable, plans = _usable(entries)
    if reason := _why_none(entries, usable):
        return Advice(reason)
    place, extra = rules.tightest_cheap(plans)
    tolerance = 100 * plans[place].problem.tolerance
    if place:
        text = tr(
            "Choose the tolerance of {tolerance:g} %: it is the tightest that costs each person "
            "under {little:g} min more driving a day than the plan that drives least.",
            tolerance=tolerance,
            little=rules.FAIR_PRICE_MIN,
        )
    elif extra:
        text = tr(
            "Choose the tolerance of {tolerance:g} %: it is the tightest with a usable plan, and "
            "costs each person only {extra} more driving a day than the plan that drives least.",
            tolerance=tolerance,
            extra=duration(extra),
        )
    else:
        text = tr(
            "Choose the tolerance of {tolerance:g} %: it is the tightest with a usable plan, and "
            "no looser one saves any driving.",
            tolerance=tolerance,
        )
    return Advice(text, usable[place])


def _usable(entries: Sequence[Entry]) -> tuple[list[Entry], list[Score]]:
    usable = [each for each in entries if rules.is_usable(each.row)]
    return usable, [each.score for each in usable if each.score]


def why_stopped(entries: Sequence[Entry]) -> str:
    """That a study has no advice as it was stopped; "" if it was not."""
    if stopped := [each.title for each in entries if each.row.verdict == "stopped"]:
        return tr(
            "The study was stopped before it had finished ({plans}), so it gives no advice.",
            plans=short_list(stopped),
        )
    return ""


def _why_none(entries: Sequence[Entry], usable: Sequence[Entry]) -> str:
    if reason := why_stopped(entries):
        return reason
    if len(usable) < 2:
        return tr(
            "There is no advice, as it takes two plans that meet the rules and the tolerance, and "
            "fit in a working day. Try more or other values, or relax a rule."
        )
    if not any(each.score and each.score.travel_min.any() for each in usable):
        return tr(
            "There is no advice, as no travel is counted. To have some, make the plan with the "
            "travel of rounds from a base."
        )
    return ""
