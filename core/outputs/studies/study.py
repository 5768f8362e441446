"""The result of a study: its log, its layers and its report."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from markupsafe import Markup

from ...common.i18n import aligned, tr
from ...common.reporter import Reporter
from ...inputs.problem.problem import Case
from ...inputs.tables.provenance import name_of
from ...interface.parameters import Algorithm, Values
from ...interface.results import Column, OutputLayer, Result
from ...interface.studies import status_in_words
from ..html import page
from ..html.markup import number
from ..html.settings import settings_section
from ..html.tables import save_links, table
from .plans import Entry, plans_on_units, small_maps

_LONGEST_UNBROKEN = 18
_WHOLE = dict.fromkeys(("travel_min", "deviation", "range_min", "mean_min", "care_min"), 0)


@dataclass(frozen=True)
class Study:
    """`shown` names the columns for the log and the page; `sections` draws the page's own part."""

    algorithm: Algorithm
    case: Case
    finding: str
    entries: Sequence[Entry]
    columns: dict[str, Column]
    shown: Sequence[str]
    sections: Callable[[], Iterable[Markup | None]]
    first: Entry | None = None

    def result(self, values: Values, reporter: Reporter, **returned: Any) -> Result:
        if self.entries:
            reporter.table(log_table(self._shown()))
        reporter.info(self.finding)  # the dialog shows the last news as the finding
        for each in self.entries:
            if each.row.note and each.row.verdict != "stopped":
                reporter.warn(tr("{plan}: {note}", plan=each.title, note=each.row.note))
        unfinished = sum(each.row.verdict == "stopped" for each in self.entries)
        if unfinished:
            reporter.warn(
                tr(
                    "The study was stopped. Runs that had not finished: {count} of {all}.",
                    count=unfinished,
                    all=sum(each.number is not None for each in self.entries),
                )
            )
        figures = {"UNFINISHED": unfinished, **returned}
        result = Result(values={each.name: figures[each.name] for each in self.algorithm.returned})
        if values["OUTPUT_PLANS"]:
            plans = OutputLayer(tr("Table of plans"), list(self.columns.values()))
            result.layers["OUTPUT_PLANS"] = plans
        if values["OUTPUT_UNITS"]:
            result.layers["OUTPUT_UNITS"] = plans_on_units(self.case, self.entries, self.first)
        if values["REPORT"]:
            result.files["REPORT"] = self._report(values, reporter)
        return result

    def _shown(self) -> list[Column]:
        status = self.columns["status"]
        status = replace(status, values=list(map(status_in_words, status.values)))
        titles = Column("title", "text", tr("Name"), [each.title for each in self.entries])
        return [titles, *(self.columns[name] for name in self.shown), status]

    def _report(self, values: Values, reporter: Reporter) -> str:
        subtitle = tr(
            "{layer}. Units: {units:,}. Days that the minutes cover: {days:g}.",
            layer=name_of(values["INPUT"]),
            units=len(self.case.territory),
            days=values["DAYS"],
        )
        plans = []
        if self.entries:
            files = save_links(tr("Table of plans"), list(self.columns.values()))
            plans = [table(unbroken(self._shown()), _WHOLE), files]
        return page.page(
            tr(self.algorithm.title),
            subtitle,
            page.paragraph(self.finding),
            *self.sections(),
            page.section(tr("Table of plans"), *plans),
            page.section(tr("Warnings"), page.warnings(reporter.warnings)),
            page.section(tr("Maps"), *small_maps(self.entries)),
            page.notes(reporter.guesses),
            settings_section(self.algorithm.paired(values)),
        )


def unbroken(columns: Sequence[Column]) -> list[Column]:
    """On a page, the long headers are to wrap and not the short names."""

    def cell(value: Any) -> Any:
        short = isinstance(value, str) and len(value) <= _LONGEST_UNBROKEN
        return value.replace(" ", "\N{NO-BREAK SPACE}") if short else value

    return [replace(column, values=list(map(cell, column.values))) for column in columns]


def log_table(columns: Sequence[Column]) -> str:
    def cell(column: Column, value: Any) -> str:
        if column.kind == "text":
            return value or ""
        return number(value, _WHOLE.get(column.name, int(column.kind == "float")))

    cells = [[cell(column, value) for value in column.values] for column in columns]
    return aligned([each.alias for each in columns], [list(r) for r in zip(*cells, strict=True)])
