"""How plans differ, in a planner's words."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...common.amounts import amount
from ...common.i18n import tr, trn
from ...solvers.districting.score import Score
from ...solvers.studies.alternatives import Alternatives, Wanted
from ...solvers.studies.staffing import Staffing
from .choice import Choice

_CLEAR_LEAD = 1.0  # a point of deviation, or a minute of driving a day


def on_alternatives(found: Alternatives, wanted: Wanted, least_pct: float, *, stopped: bool) -> str:
    """How many plans were found, and the way to more. `least_pct` is how much they differ."""
    count, first, sentences = len(found.plans), found.plans[0], []
    if count > 1:
        text = tr(
            "Here are {count} plans. Between any two, at least {share:.0f} % of the visits change "
            "district.",
            count=count,
            share=int(least_pct + 1e-6),
        )
        sentences.append(text)
    if not first.is_feasible:
        sentences.append(tr("The first plan misses the tolerance or breaks a rule."))
    if count == wanted.plans:
        return " ".join(sentences)
    if stopped:
        return " ".join([*sentences, tr("The search was stopped before it had found more.")])
    if found.is_cut_short:
        text = tr("The time limit ran out before more were found. Allow more time (TIME_LIMIT).")
        return " ".join([*sentences, text])
    text = tr(
        "No further good plan was found that moves at least {share:g} % of the visits. That does "
        "not prove that there is none.",
        share=100 * wanted.difference,
    )
    if found.has_worse:
        way = tr(
            "One was found that meets the rules, but is over {worse:g} % worse than the best. To "
            "see it, allow more (MAX_WORSE).",
            worse=100 * wanted.worse,
        )
    else:
        way = tr(
            "To leave more room, widen the tolerance, use smaller units, or ask for a smaller "
            "difference (MIN_DIFFERENCE)."
        )
    return " ".join([*sentences, text, way])


def on_moves(first: Choice, other: Choice) -> str:
    """How much moves from the first plan to another."""
    if not other.moved.any():
        return tr(
            "No unit changes district from {first} to {other}.",
            first=first.title,
            other=other.title,
        )
    return trn(
        "From {first} to {other}, {count:,} unit changes district, with {share:.1f} % of the "
        "visits.",
        "From {first} to {other}, {count:,} units change district, with {share:.1f} % of the "
        "visits.",
        int(other.moved.sum()),
        first=first.title,
        other=other.title,
        share=other.moved_pct,
    )


def on_merits(choices: Sequence[Choice]) -> list[str]:
    """Which plan is clearly ahead in balance and in driving, or that none is."""
    balance = _lead(choices, lambda score: score.max_deviation_pct)
    driving = _lead(choices, lambda score: Staffing(score).mean_driving_a_person_min)
    # Deviations leave oversize districts out, so they compare only if the plans have as many.
    alike = len({each.oversize for each in choices}) == 1
    sentences = []
    if balance and alike:
        text = tr(
            "{plan} is the best balanced: its largest deviation is {best} %, against {worst} % "
            "for {other}.",
            **balance,
        )
        sentences.append(text)
    if driving:
        text = tr(
            "{plan} has the least driving: {best} minutes a person a day, against {worst} for "
            "{other}.",
            **driving,
        )
        sentences.append(text)
    if alike and not sentences and any(each.moved.any() for each in choices):
        sentences.append(tr("In balance and in driving there is little between the plans."))
    return sentences


def _lead(choices: Sequence[Choice], figure: Callable[[Score], float]) -> dict[str, str] | None:
    """Words for the plans with the lowest and the highest figure; None if they are close."""
    ranked = sorted((figure(each.score), each.title) for each in choices)
    (best, plan), (worst, other) = ranked[0], ranked[-1]
    if worst - best < _CLEAR_LEAD:
        return None
    return {"plan": plan, "best": amount(best), "other": other, "worst": amount(worst)}
