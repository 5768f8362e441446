"""The settings that say which optional outputs are wanted."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..inputs.demand.settings import PatientListSettings
from ..interface.settings import Settings


@dataclass(frozen=True, kw_only=True)
class PlanOutputs(Settings):
    """What is wanted of one plan, beside its districts."""

    output_units: bool
    report: bool
    workbook: bool = False
    title: str | None = None
    output_offices: bool = False
    listed: PatientListSettings = field(default_factory=PatientListSettings)


@dataclass(frozen=True, kw_only=True)
class StudyOutputs(PlanOutputs):
    """What is wanted of a study."""

    output_plans: bool
