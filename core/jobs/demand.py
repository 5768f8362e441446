"""Each unit's visits and care."""

from __future__ import annotations

from ..common.errors import InputError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.demand.census import Census
from ..inputs.demand.forecast import project
from ..inputs.demand.needs import check_groups, needs_of
from ..inputs.demand.patients import needs_of_patients
from ..inputs.demand.profiles import read_profiles
from ..inputs.tables.frames import check_features, own_columns
from ..inputs.territory.territory import identify
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.demand import demand_layer


def run(values: Values, reporter: Reporter) -> Result:
    layer, patients = values["INPUT"], values["PATIENTS"]
    check_features(layer)
    _, names = identify(layer, values["ID_FIELD"], values["NAME_FIELD"])
    profiles = read_profiles(values, reporter)
    if (patients is None and not profiles) or (patients is not None and values["TABLE"]):
        raise InputError(
            tr(
                "Demand comes either from a census, with profiles (PROFILES) or published rates "
                "(RATES), or from patients (PATIENTS). Give one of the two."
            )
        )
    check_groups(len({profile.group for profile in profiles}))
    kinds = list(dict.fromkeys(profile.people for profile in profiles))
    census = Census(values, names, kinds, reporter)
    if patients is None:
        needs, outside = needs_of(census.people(kinds), profiles), None
    else:
        needs, outside = needs_of_patients(values, names, profiles, reporter)
    if not needs.care_min.any():
        raise InputError(
            tr("Care is zero in every unit. Check the columns, the visits and the minutes.")
        )
    if values["TOTAL_VISITS"]:
        reporter.guess(
            tr(
                "The {own:,.0f} visits that this gives are scaled to {total:,.0f} (TOTAL_VISITS).",
                own=needs.visits.sum(),
                total=values["TOTAL_VISITS"],
            )
        )
        needs = needs.scaled_to(values["TOTAL_VISITS"])
    visits, care_min = float(needs.visits.sum()), float(needs.care_min.sum())
    reporter.info(
        tr(
            "The {count:,} units need {visits:,.1f} visits and {minutes:,.0f} minutes of care.",
            count=len(names),
            visits=visits,
            minutes=care_min,
        )
    )
    years, correlation = project(needs, census, names, values, reporter)
    output = demand_layer(needs, years, own_columns(layer))
    added = [column.name for column in output.columns]
    if added[:2] != ["visits", "care_min"]:
        reporter.info(
            tr(
                "The units already have a field visits or care_min, which is kept as it is. The "
                "new demand is in {visits} and {care}.",
                visits=added[0],
                care=added[1],
            )
        )
    figures = {
        "VISITS": visits,
        "CARE_MIN": care_min,
        "OUTSIDE": outside,
        "CORRELATION": correlation,
        "VISITS_FIELD": added[0],
        "CARE_FIELD": added[1],
        "CARE_FIELDS": ";".join(added[len(added) - len(years) :]),
        "NOTES": "\n".join(" ".join(note.split()) for note in reporter.notes),
    }
    return Result(layers={"OUTPUT": output}, values=figures)
