"""What a plan's travel and staff rest on, in a planner's words. Every report has this section."""

from __future__ import annotations

from markupsafe import Markup

from ..common.i18n import tr
from ..common.travel_models import TravelModel
from ..inputs.problem.case import Case
from ..solvers.districting.problem import Problem, Travel
from .html import page


def assumptions_section(case: Case) -> Markup | None:
    """The section of a report that states the assumptions."""
    entries = [(tr("Period"), period_in_words(case.problem.travel)), *_travel(case.problem)]
    return page.section(tr("Assumptions"), page.definitions([*entries, *_staff(case)]))


def period_in_words(travel: Travel) -> str:
    """The days that the demand covers."""
    if travel.days == 1:
        return tr("The care and visits given are those of one working day.")
    return tr(
        "The care and visits given cover {days:g} working days, and are spread evenly over them.",
        days=travel.days,
    )


def _travel(problem: Problem) -> list[tuple[str, str]]:
    travel = problem.travel
    if travel.model == TravelModel.NONE:
        return [(tr("Travel"), tr("No travel is counted, so real days need more people."))]
    if not travel.model.traits.starts_at_base:
        estimate = tr(
            "Estimated as '{estimate}'. That leaves out the trips to and from a base, and "
            "parking. Rounds from a base counts them.",
            estimate=tr(travel.model.traits.label),
        )
        return [(tr("Travel"), estimate), (tr("Roads"), _roads(travel))]
    estimate = tr(
        "Estimated as rounds from a base: out, between visits and back. Visits are taken in the "
        "best order, with no appointment times, waiting or traffic jams."
    )
    stop = tr(
        "Assumed to take {minutes:g} min a visit. It counts as travel, but not as driving.",
        minutes=travel.stop_min,
    )
    factor = tr("None: driving is not scaled to your own observed travel.")
    if travel.scale != 1:
        factor = tr("All driving is multiplied by {factor:.3g}.", factor=travel.scale)
    return [
        (tr("Travel"), estimate),
        (tr("Roads"), _roads(travel)),
        (tr("Starting point"), _start(problem)),
        (tr("Parking and walking"), stop),
        (tr("Factor on driving"), factor),
    ]


def _roads(travel: Travel) -> str:
    # Only rounds from a base applies the detour, or a table's pace, inside a unit.
    if not travel.model.traits.follows_table:
        return tr(
            "Straight lines at {speed:g} km/h. This estimate uses no detour and no table of "
            "travel times.",
            speed=travel.speed_kmh,
        )
    if travel.minutes is None:
        roads = tr(
            "Straight lines times a detour of {detour:g}, at {speed:g} km/h.",
            detour=travel.detour,
            speed=travel.speed_kmh,
        )
    else:
        roads = tr("The table of travel times, as the mean of both directions.")
    if travel.model.traits.chains_units:
        inside = tr("Inside a unit, straight lines at {speed:g} km/h.", speed=travel.speed_kmh)
        return f"{roads} {inside}"
    return roads


def _start(problem: Problem) -> str:
    if problem.bases is None or (problem.bases < 0).all():
        return tr("The centre of each district's visits. An office elsewhere means more driving.")
    if (problem.bases >= 0).all():
        return tr("The centre of the unit that holds the team's base.")
    return tr(
        "The centre of the unit that holds the team's base or, for a team with none, the centre "
        "of its district's visits."
    )


def _staff(case: Case) -> list[tuple[str, str]]:
    problem = case.problem
    day = tr(
        "One person works {hours:.3g} h a day, on care, indirect work and travel. People are "
        "full-time equivalents. Leave, sickness and training are not included: add your own "
        "margin.",
        hours=problem.travel.day_min / 60,
    )
    indirect = tr("No time is counted for records and meetings.")
    if problem.indirect:
        indirect = tr("Records and meetings add {share:g} % to care.", share=100 * problem.indirect)
    entries = [(tr("Working day"), day), (tr("Indirect work"), indirect)]
    if case.staff_care:
        kinds = tr(
            "Each kind takes travel and indirect work in proportion to its care. Kinds that make "
            "separate rounds drive more."
        )
        entries.append((tr("Kinds of staff"), kinds))
    if case.roster.sizes is not None:
        sizes = tr(
            "A team's size is read as full-time people, unless the sizes are plainly only shares."
        )
        entries.append((tr("Teams"), sizes))
    return entries
