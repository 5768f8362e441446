"""A plan's staff: as fields of its districts, as tables in hours a day, and in words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from ..common.amounts import amount, duration, people
from ..common.i18n import short_list, tr
from ..common.travel_models import TravelModel
from ..inputs.problem.case import Case
from ..interface.results import Column
from ..solvers.districting.score import Score
from ..solvers.shared.arrays import Floats
from ..solvers.studies.staffing import Staffing
from .assumptions import period_in_words
from .html import page
from .html.tables import save_links, table

_LEAST_SHORTFALL = 0.05  # of a person: less than this rounds to none


def staff_columns(case: Case, score: Score) -> list[Column]:
    """The fields of the districts that tell of their staff."""
    staff = Staffing(score)
    return [
        *people_columns(case, score),
        _column("day_h", tr("Workload (hours a day)"), staff.hours_a_day(score.workload_min)),
        _column("drive_min", tr("Driving, without stops (min)"), staff.driving_min),
        _column("indir_min", tr("Indirect work (min)"), score.indirect_min),
        *driving_columns(staff),
    ]


def people_columns(case: Case, score: Score) -> list[Column]:
    """The people that each district needs, in all and by kind, against those that its team has."""
    columns = [_column("fte", tr("People needed (full-time)"), score.fte)]
    columns += [
        _column(name, tr("People: {kind}", kind=kind), own)
        for name, kind, own in _kinds(case, score)
    ]
    if (sizes := case.roster.sizes) is not None:
        surplus, count = Staffing(score).surplus(sizes), len(case.roster)
        for name, alias, own in (
            ("team_size", tr("Team's size"), sizes),
            ("surplus", tr("People spare (+) or short (-)"), surplus),
        ):
            # Units in no district come last, and have no team.
            known = [] if own is None else own.tolist()
            columns.append(Column(name, "float", alias, known + [None] * (count - len(known))))
    return columns


def hours_columns(score: Score, *, alone: bool = False) -> list[Column]:
    """Each district's visits and hours for one day. Work that is not counted is left out.

    Headings that stand `alone`, with no sentence above them, say that they are for a day.
    """
    staff, model = Staffing(score), score.problem.travel.model
    parts = [("care_h", tr("Care"), score.care_min)]
    if model != TravelModel.NONE:
        parts.append(("drive_h", tr("Driving"), staff.driving_min))
    if model.traits.starts_at_base:
        parts.append(("stop_h", tr("Parking"), staff.stops_min))
    if score.problem.indirect:
        parts.append(("indir_h", tr("Indirect"), score.indirect_min))
    parts.append(("day_h", tr("Workload"), score.workload_min))

    def heading(work: str) -> str:
        return tr("{work} (hours a day)", work=work) if alone else tr("{work} (h)", work=work)

    visits = tr("Visits a day") if alone else tr("Visits")
    return [
        _column("day_visits", visits, staff.a_day(staff.visits)),
        *(_column(name, heading(work), staff.hours_a_day(own)) for name, work, own in parts),
    ]


def titles_column(case: Case) -> Column:
    """What the districts are called."""
    titles = [case.roster.title(j) for j in range(len(case.roster))]
    return Column("title", "text", tr("District"), titles)


def readable(columns: Sequence[Column]) -> list[Column]:
    """The columns with their fractions as text, and without those that are empty."""

    def cell(column: Column, value: float | None) -> str:
        if value is None:
            return ""
        return tr("{off:+,.1f}", off=value) if column.name == "surplus" else amount(value)

    return [
        replace(each, values=[cell(each, value) for value in each.values])
        if each.kind == "float"
        else each
        for each in columns
        if any(value is not None for value in each.values)
    ]


def staff_section(case: Case, score: Score) -> Markup | None:
    """The section of a report on the people that a plan needs."""
    columns = [titles_column(case), *people_columns(case, score)]
    if score.travel_min.any():
        columns += driving_columns(Staffing(score))
    return page.section(
        tr("People"),
        page.paragraph(staff_in_words(case, score)),
        table(readable(columns)),
        save_links(tr("People"), [*columns, *hours_columns(score)]),
    )


def staff_in_words(case: Case, score: Score) -> str:
    """The people that a plan needs in all, how long they drive, and the teams that are short."""
    staff, travel = Staffing(score), score.problem.travel
    sentences = [
        tr(
            "Nurses or other staff needed: {people} at {day} a day, or {whole:,} if each district "
            "has whole people, before leave and sickness.",
            people=amount(staff.people),
            day=duration(travel.day_min),
            whole=staff.whole_people,
        )
    ]
    if kinds := [f"{kind} {amount(own.sum())}" for _, kind, own in _kinds(case, score)]:
        sentences.append(tr("By kind: {kinds}.", kinds=short_list(kinds, most=6)))
    sentences += [_driving_in_words(staff), teams_in_words(case, score), period_in_words(travel)]
    return " ".join(filter(None, sentences))


def teams_in_words(case: Case, score: Score) -> str:
    """The teams' sizes against the people needed; "" where they have none."""
    if (sizes := case.roster.sizes) is None:
        return ""
    if (surplus := Staffing(score).surplus(sizes)) is None:
        return tr(
            "The teams' sizes add up to {total:,.6g}, so they are read as shares and not as "
            "people, and no shortfall is given.",
            total=sizes.sum(),
        )
    short = [
        f"{case.roster.title(j)} ({amount(-surplus[j])})"
        for j in surplus.argsort(kind="stable")
        if surplus[j] <= -_LEAST_SHORTFALL
    ]
    total = people(sizes.sum())
    if not short:
        return tr("The teams have {people}, and none is short.", people=total)
    return tr(
        "The teams have {people}. Short of people: {teams}.", people=total, teams=short_list(short)
    )


def _driving_in_words(staff: Staffing) -> str:
    if not staff.figures.travel_min.any():
        return tr("No travel is counted, so real days need more people.")
    travel = staff.figures.problem.travel
    driving = tr(
        "Each person drives about {day} a day, or {visit} a visit.",
        day=duration(staff.mean_driving_a_person_min),
        visit=duration(staff.mean_driving_a_visit_min),
    )
    if not travel.model.traits.starts_at_base:
        return f"{driving} " + tr("That leaves out trips to and from a base, and parking.")
    return f"{driving} " + tr(
        "Parking and walking add an assumed {minutes:g} min a visit.", minutes=travel.stop_min
    )


def driving_columns(staff: Staffing) -> list[Column]:
    """Each district's driving for one person's day, and for one visit."""
    return [
        _column("drive_day", tr("Driving (min a person a day)"), staff.driving_a_person_min),
        _column("drive_vis", tr("Driving (min a visit)"), staff.driving_a_visit_min),
    ]


def _kinds(case: Case, score: Score) -> list[tuple[str, str, Floats]]:
    """Each kind of staff: the name of its field on the districts, its title and its people."""
    if not case.staff_care:
        return []
    *named, other = Staffing(score).people_by_kind(list(case.staff_care.values()))
    kinds = [
        (f"kind{k}_fte", field.removeprefix("care_") or field, own)
        for k, (field, own) in enumerate(zip(case.staff_care, named, strict=True), 1)
    ]
    return kinds + [("other_fte", tr("other"), other)] * bool(other.any())


def _column(name: str, alias: str, values: Floats) -> Column:
    return Column(name, "float", alias, values.tolist())
