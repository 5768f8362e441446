"""The result of `alternatives` and of `compare`: the log, the layers and the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from ...common.i18n import aligned, short_list, tr
from ...common.reporter import Reporter
from ...interface.choosing import figures_that_matter
from ...interface.parameters import Listing
from ...interface.results import Column, OutputLayer, Result
from ...interface.settings import Settings
from ...solvers.studies.staffing import Staffing
from ..assumptions import assumptions_section
from ..districts import dissolved
from ..html import page
from ..html.maps import MOST_OUTLINED, Areas, draw_map
from ..html.markup import tag
from ..html.settings import settings_section
from ..html.tables import save_links, table
from ..staffing import readable
from ..unit_tables import FEWEST_CELLS, are_cells
from . import layers, words
from .choice import Choice

_MOST_NAMED = 20  # a longer list of units is for a spreadsheet, not for paper


@dataclass(frozen=True, kw_only=True)
class ChoiceOutputs(Settings):
    """What is wanted of several plans, beside their districts."""

    output_units: bool = False
    output_moves: bool
    output_plans: bool
    report: bool
    title: str | None


def choice_result(
    title: str,
    choices: Sequence[Choice],
    finding: str,
    wanted: ChoiceOutputs,
    listing: Listing,
    reporter: Reporter,
) -> Result:
    """Log the plans, and give their layers and their report."""
    figures = layers.figure_columns(choices)
    shown = _side_by_side(choices, figures)
    rows = [list(row) for row in zip(*(each.values for each in shown), strict=True)]
    reporter.table(aligned([each.alias for each in shown], rows))
    for each in choices:
        for text in each.warnings:
            is_of_all = all(text in other.warnings for other in choices)
            reporter.warn(text, None if is_of_all else each.title)
    finding = " ".join([finding, *words.on_merits(choices)])
    reporter.info(finding)
    result = Result(
        layers={"OUTPUT": layers.districts_of_each(choices)},
        values={"FINDING": finding, "DRIVING_FACTOR": choices[0].side.case.driving_factor},
    )
    if wanted.output_units:
        result.layers["OUTPUT_UNITS"] = layers.units_of_each(choices)
    if wanted.output_moves:
        result.layers["OUTPUT_MOVES"] = layers.moves_layer(choices)
    if wanted.output_plans:
        result.layers["OUTPUT_PLANS"] = OutputLayer(tr("Table of plans"), figures)
    if wanted.report:
        is_good = len(choices) > 1 and any(each.score.is_feasible for each in choices)
        result.files["REPORT"] = page.page(
            wanted.title or title,
            " · ".join(each.title for each in choices),
            page.verdict(finding, is_good=is_good),
            page.section(tr("Maps"), *_maps(choices)),
            page.section(tr("Figures"), table(shown), save_links(tr("Table of plans"), figures)),
            page.section(tr("Warnings"), page.warnings(reporter.warnings)),
            *(_moves(*two) for two in _pairs(choices)),
            assumptions_section(choices[0].side.case),
            page.notes(reporter.guesses),
            settings_section(listing),
        )
    return result


def _side_by_side(choices: Sequence[Choice], figures: list[Column]) -> list[Column]:
    """The figures that matter, with a column a plan."""
    by_name = {each.name: each for each in figures}
    names = figures_that_matter({name: each.values for name, each in by_name.items()})
    rows = readable([by_name[name] for name in names])
    return [
        Column("figure", "text", tr("Figure"), [row.alias for row in rows]),
        *(
            Column(f"plan_{k}", "float", each.title, [str(row.values[k]) for row in rows])
            for k, each in enumerate(choices)
        ),
    ]


def _maps(choices: Sequence[Choice]) -> Iterator[Markup]:
    """Two or three abreast, with the units that move from the first plan in a darker colour."""
    territory, maps = choices[0].side.case.territory, []
    flat, few = territory.projection.flat, len(territory) <= MOST_OUTLINED
    units = [Areas(flat(territory.shapes), outline="#a5aeb6", width=0.4)] if few else []
    marked = few and not are_cells(territory)
    for each in choices:
        case, moved = each.side.case, each.moved & marked
        districts = Areas(flat(dissolved(case, each.score)), each.colours, case.roster.short_titles)
        darker = [_darker(each.colours[district]) for district in each.score.plan[moved]]
        moves = Areas(flat(territory.shapes[moved]), darker, width=0.4)
        maps.append(draw_map(each.title, [*units, districts, moves], half=True))
    abreast = 3 if len(maps) % 3 == 0 else 2
    maps += [tag("figure")] * (len(maps) % abreast)  # so that an odd one out is no larger
    for place in range(0, len(maps), abreast):
        yield page.side_by_side(*maps[place : place + abreast])
    if marked and any(each.moved.any() for each in choices):
        text = tr("Darker: units in another district than in {plan}.", plan=choices[0].title)
        yield page.paragraph(text)


def _darker(colour: str) -> str:
    return "#" + bytes(part // 2 for part in bytes.fromhex(colour[1:])).hex()


def _pairs(choices: Sequence[Choice]) -> Iterator[tuple[Choice, Choice]]:
    """The first plan with each other and, among three, those two with each other."""
    first, *others = choices
    yield from ((first, each) for each in others)
    if len(others) == 2:
        yield others[0], Choice(others[1].title, others[1].side, others[0].side)


def _moves(first: Choice, other: Choice) -> Markup | None:
    """What each district gives to another. Cells are not named, as one may be a patient's home."""
    if not (flows := other.flows):
        return None
    a_day, is_private = Staffing(other.score).a_day, are_cells(other.side.case.territory)
    named = [
        len(flow) if is_private else short_list((move.name for move in flow), _MOST_NAMED)
        for flow in flows
    ]
    told = [None if is_private and len(flow) < FEWEST_CELLS else flow for flow in flows]
    visits = [flow and a_day(sum(move.visits for move in flow)) for flow in told]
    shares = [flow and other.share_pct([move.unit for move in flow]) for flow in told]
    columns = [
        Column("from", "text", tr("From"), [flow[0].source for flow in flows]),
        Column("to", "text", tr("To"), [flow[0].target for flow in flows]),
        Column("units", "int" if is_private else "text", tr("Units"), list(named)),
        Column("visits", "float", tr("Visits a day"), visits),
        Column("share", "float", tr("Share of all visits (%)"), shares),
    ]
    return page.section(
        tr("What moves from {first} to {other}", first=first.title, other=other.title),
        page.paragraph(words.on_moves(first, other)),
        table(readable(columns)),
        None if is_private else save_links(tr("Units that move"), layers.move_columns([other])[1:]),
    )
