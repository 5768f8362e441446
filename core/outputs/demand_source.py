"""Where an estimate of demand came from, in a sentence for the reports of later steps."""

from __future__ import annotations

from ..common.i18n import tr
from ..common.reporter import Reporter
from ..common.sources import Source
from ..inputs.demand.profiles import are_hours, read_profiles
from ..inputs.demand.settings import EstimateSettings
from ..inputs.tables.provenance import origin_of
from ..interface.rates import PUBLISHED


def rates_caveat() -> str:
    """The sentence of a source that says that its demand was not observed."""
    return tr(
        "The visits that each person needs are assumed, not counted, so hours and staff are only "
        "estimates."
    )


def demand_source(settings: EstimateSettings) -> str:
    """The files, layers and sheets of the people, the rates and the units."""
    census, care, patients = settings.census, settings.care, settings.points.patients
    if patients is not None:
        sentences = [tr("Counted from the patients in {source}.", source=origin_of(patients))]
    elif census.table:
        table = Source.parse(census.table)
        source = table._replace(layer=census.sheet or table.layer).in_words
        sentences = [tr("Estimated from the people counted in {source}.", source=source)]
    else:
        sentences = [tr("Estimated from the people counted in the units' own fields.")]
    if care.rates:
        source = tr(PUBLISHED[care.rates - 1].source)
        sentences.append(tr("The rates are starting values from {source}", source=source))
    elif care.profile_table is not None:
        sentences.append(tr("The rates are from {source}.", source=origin_of(care.profile_table)))
    if patients is None and not are_hours(read_profiles(care, Reporter())):
        sentences.append(rates_caveat())
    if (units := settings.units.input) is not None:
        sentences.append(tr("The units are from {source}.", source=origin_of(units)))
    return " ".join(sentences)
