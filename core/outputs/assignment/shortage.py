"""What is lacking, in words, where the nurses cannot take every patient within the hard limits."""

from __future__ import annotations

import numpy as np

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...common.reporter import Reporter
from ...inputs.caseload.agency import Agency
from ...inputs.caseload.ids import named
from ...solvers.assignment.problem import NOBODY
from ...solvers.caseloads.score import Score
from ...solvers.shared.arrays import Bools

_MOST_KINDS = 6  # in one message


def check_limits(agency: Agency, week: Score, reporter: Reporter) -> None:
    """Refuse a plan that passes a limit, or leaves a patient over with no surplus team."""
    if week.overrun_min.any():
        raise InputError(_on_overruns(agency, week))
    if not week.left_over.any():
        return
    words = " ".join(_on_kinds(agency, week))
    care_min = agency.week.patients.care_min[week.left_over].sum()
    figures = {"hours": _hours(care_min), "patients": named(agency.caseload.ids, week.left_over)}
    if (team := agency.staff.surplus) is None:
        start = trn(
            "No nurse was found for {count:,} patient, with {hours} hours of care a week before "
            "travel: {patients}.",
            "No nurse was found for {count:,} patients, with {hours} hours of care a week before "
            "travel: {patients}.",
            week.left_over.sum(),
            **figures,
        )
        advice = tr("Add hours or skills, or name a surplus team to take them (SURPLUS_TEAM).")
        if (
            agency.week.max_changes == 0
            and (agency.week.held != NOBODY).any()
            and not agency.staff.absent
        ):
            advice += " " + tr("It may also help to let others change nurse (MAX_CHANGES).")
        raise InputError(f"{start} {words} {advice}")
    start = trn(
        "{team} gets {count:,} patient, with {hours} hours of care a week before travel.",
        "{team} gets {count:,} patients, with {hours} hours of care a week before travel.",
        week.left_over.sum(),
        team=team.name,
        hours=figures["hours"],
    )
    if 0 < 60 * team.hours < care_min:
        start += " " + tr("Its members have only {hours} hours.", hours=_hours(60 * team.hours))
    reporter.warn(f"{start} {words}")


def _on_overruns(agency: Agency, week: Score) -> str:
    nurses = (
        tr(
            "{nurse} by {hours} h",
            nurse=agency.staff.ids[nurse],
            hours=_hours(week.overrun_min[nurse]),
        )
        for nurse in np.flatnonzero(week.overrun_min)
    )
    words = tr(
        "With the patients who keep their nurse, care and travel pass the most hours of a week "
        "({field}): {nurses}.",
        field=agency.settings.staff.nurse_max_hours_field,
        nurses=short_list(nurses, most=10),
    )
    if agency.staff.absent:
        return f"{words} {tr('Raise that limit, as an absence moves nobody else.')}"
    return f"{words} {tr('Raise that limit, or let more patients change nurse (MAX_CHANGES).')}"


def _on_kinds(agency: Agency, week: Score) -> list[str]:
    """A sentence for each kind of care that is short, the largest first.

    A kind is named only where nurses who may not give it have the time for it.
    """
    problem, rows = agency.week, np.flatnonzero(week.left_over)
    allowed, care_min = problem.allowed[rows], problem.patients.care_min[rows]
    has_time = (problem.nurses.limit_min - week.load_min) > care_min[:, None]
    kinds = [
        _kind(agency, row) if (others & ~own).any() or not own.any() else ""
        for row, own, others in zip(rows.tolist(), allowed, has_time, strict=True)
    ]
    keys = np.array([f"{own.any():d}{kind}" for own, kind in zip(allowed, kinds, strict=True)])
    groups = sorted((keys == key for key in np.unique(keys)), key=lambda g: -care_min[g].sum())
    sentences = [
        _on_kind(agency, kinds[group.argmax()], allowed[group].any(axis=0), care_min[group].sum())
        for group in groups[:_MOST_KINDS]
    ]
    if rest := groups[_MOST_KINDS:]:
        minutes = sum(care_min[group].sum() for group in rest)
        sentences.append(tr("{hours} h are of other kinds.", hours=_hours(minutes)))
    return sentences


def _on_kind(agency: Agency, kind: str, nurses: Bools, care_min: float) -> str:
    hours, who = _hours(care_min), short_list(np.array(agency.staff.ids)[nurses], most=5)
    if not kind:
        return tr("{hours} h of it lack only time: the nurses are at their limits.", hours=hours)
    if nurses.any():
        return tr(
            "{hours} h need {kind}, and all who may give that have no time left: {nurses}.",
            hours=hours,
            kind=kind,
            nurses=who,
        )
    return tr("{hours} h need {kind}, and there is no such nurse.", hours=hours, kind=kind)


def _kind(agency: Agency, patient: int) -> str:
    """All that narrows a patient's choice of nurses."""
    paper, districts = agency.problem, agency.staff.districts
    unit, category = paper.patients.unit[patient], paper.patients.category[patient]
    eligible, parts = paper.categories.eligible[category], []
    if not eligible[paper.nurses.type].all():
        types = [each for each, may in zip(paper.categories.types, eligible, strict=True) if may]
        parts.append(" / ".join(types) or paper.categories.names[category])
    if needs := agency.limits.needs[patient]:
        parts.append(needs)
    if not paper.nurses.reach[:, unit].all():
        parts.append(
            tr("a nurse in district {name}", name=districts.names[districts.of_units[unit]])
        )
    if agency.limits.ruled_out[patient].any():
        parts.append(tr("a nurse who is not ruled out"))
    return " + ".join(parts)


def _hours(minutes: float) -> str:
    """Rounded up, so that a shortage is never 0."""
    return tr("{x:,.1f}", x=np.ceil(minutes / 6 - 1e-9) / 10)
