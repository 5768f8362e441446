"""The result of a study: its log, its layers and its report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from markupsafe import Markup

from ...common.i18n import aligned, tr
from ...common.reporter import Reporter
from ...inputs.problem.case import Case
from ...inputs.tables.provenance import name_of
from ...interface.parameters import Algorithm, Listing
from ...interface.results import Column, OutputLayer, Result
from ...interface.studies import YEARS, status_in_words
from ..assumptions import assumptions_section
from ..html import page
from ..html.markup import number
from ..html.settings import settings_section
from ..html.tables import save_links, table
from ..reach import reach_in_words
from ..settings import StudyOutputs
from ..staffing import readable
from .plans import Entry, names_on_units, plans_on_units, small_maps

_LONGEST_UNBROKEN = 18


@dataclass(frozen=True)
class Study:
    """What a study found, ready to become a result."""

    algorithm: Algorithm
    case: Case
    finding: str
    entries: Sequence[Entry]
    columns: dict[str, Column]
    shown: Sequence[str]  # the columns for the log and the page
    sections: Callable[[], Iterable[Markup | None]]  # draws the study's own part of the page
    first: Entry | None = None  # the plan that is drawn by default
    returned: Mapping[str, Any] = field(default_factory=dict)
    districts: OutputLayer | None = None
    add_to_units: Callable[[OutputLayer], None] | None = None
    title: str = ""  # of the page, in place of the algorithm's

    def result(self, wanted: StudyOutputs, listing: Listing, reporter: Reporter) -> Result:
        """Log the study, and give its layers, its report and its figures."""
        if self.entries:
            reporter.table(log_table(self._shown()))
        reporter.info(self.finding)  # the dialog shows the last news as the finding
        for each in self.entries:
            if each.row.note and each.row.verdict != "stopped":
                reporter.warn(each.row.note, about=each.title)
            if each.out_of_reach and self.algorithm is not YEARS:  # which has its own warnings
                reporter.warn(reach_in_words(each.case, each.out_of_reach[0]), about=each.title)
        unfinished = sum(each.row.verdict == "stopped" for each in self.entries)
        if unfinished:
            reporter.warn(
                tr(
                    "The study was stopped. Runs that had not finished: {count} of {all}.",
                    count=unfinished,
                    all=sum(each.number is not None for each in self.entries),
                )
            )
        figures = {
            "UNFINISHED": unfinished,
            "DRIVING_FACTOR": self.case.driving_factor,
            **self.returned,
        }
        result = Result(values={each.name: figures[each.name] for each in self.algorithm.returned})
        if wanted.output_plans:
            plans = OutputLayer(tr("Table of plans"), list(self.columns.values()))
            result.layers["OUTPUT_PLANS"] = plans
        if wanted.output_units:
            units = plans_on_units(self.case, self.entries, self.first)
            if self.add_to_units:
                self.add_to_units(units)
            units.columns.extend(names_on_units(self.entries))
            result.layers["OUTPUT_UNITS"] = units
        if self.districts:
            result.layers["OUTPUT"] = self.districts
        if wanted.report:
            result.files["REPORT"] = self._report(listing, reporter)
        return result

    def _shown(self) -> list[Column]:
        status = self.columns["status"]
        status = replace(status, values=list(map(status_in_words, status.values)))
        titles = Column("title", "text", tr("Name"), [each.title for each in self.entries])
        names = [*self.shown, *["too_wide"] * any(self.columns["too_wide"].values)]
        return [titles, *readable([self.columns[name] for name in names]), status]

    def _report(self, listing: Listing, reporter: Reporter) -> str:
        subtitle = tr(
            "{layer}. Units: {units:,}. Days that the minutes cover: {days:g}.",
            layer=name_of(self.case.territory.layer),
            units=len(self.case.territory),
            days=self.case.problem.travel.days,
        )
        plans = []
        if self.entries:
            files = save_links(tr("Table of plans"), list(self.columns.values()))
            plans = [table(unbroken(self._shown())), files]
        return page.page(
            self.title or tr(self.algorithm.title),
            subtitle,
            page.paragraph(self.finding),
            *self.sections(),
            page.section(tr("Table of plans"), *plans),
            page.section(tr("Warnings"), page.warnings(reporter.warnings)),
            page.section(tr("Maps"), *small_maps(self.entries)),
            assumptions_section(self.case),
            page.notes(reporter.guesses),
            settings_section(listing),
        )


def unbroken(columns: Sequence[Column]) -> list[Column]:
    """The columns with no-break spaces in their short texts, so that only the headers wrap."""

    def cell(value: Any) -> Any:
        short = isinstance(value, str) and len(value) <= _LONGEST_UNBROKEN
        return value.replace(" ", "\N{NO-BREAK SPACE}") if short else value

    return [replace(column, values=list(map(cell, column.values))) for column in columns]


def log_table(columns: Sequence[Column]) -> str:
    """The columns as aligned text."""

    def cell(column: Column, value: Any) -> str:
        if column.kind == "text" or isinstance(value, str):
            return value or ""
        return number(value, int(column.kind == "float"))

    cells = [[cell(column, value) for value in column.values] for column in columns]
    return aligned([each.alias for each in columns], [list(r) for r in zip(*cells, strict=True)])
