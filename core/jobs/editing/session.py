"""The requests that the editing panel makes of the engine. Units go by their feature ids."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, assert_never

import numpy as np
import shapely

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...inputs.problem.roster import with_colours
from ...interface.messages import (
    CellChanges,
    Colouring,
    DistrictNames,
    Drawing,
    EditRequest,
    MovePreview,
    Outline,
    PlanFigures,
    Tidying,
)
from ...interface.parameters import Values
from ...outputs.districts import dissolved, district_columns, districts_layer
from ...outputs.progress import watcher
from ...solvers.districting.score import Score, better
from ...solvers.districting.solution import Solution
from ...solvers.shared.arrays import Ints
from . import figures
from .colouring import colouring
from .draft import Draft
from .sharing import shared_out
from .suggest import suggestions


class Session:
    """A plan that the engine keeps while it is edited. `interface.messages` has the requests."""

    def __init__(self, values: Values, reporter: Reporter) -> None:
        self._draft = Draft(values, reporter)
        self._notes = reporter.notes
        self._drawn: Ints | None = None

    def answer(self, request: EditRequest, reporter: Reporter) -> object:
        """Carry out a request, and give its result."""
        if request["kind"] == "update":
            return self.update(request["changes"])
        if request["kind"] == "preview":
            return self.preview(request["ids"], request["cell"])
        if request["kind"] == "share":
            return self.share(request["cell"])
        if request["kind"] == "suggest":
            return suggestions(self._draft, self._draft.units(request["kept"]))
        if request["kind"] == "optimise":
            return self.optimise(request["kept"], reporter)
        if request["kind"] == "colour":
            return self.colour(request["colours"], request["touched"])
        match request["kind"]:
            case "draw":
                return self.draw()
            case "report":
                return self.report()
            case unknown:
                assert_never(unknown)

    def outline(self) -> Outline:
        """What stays the same while units move, and the first figures."""
        draft = self._draft
        roster, current = draft.case.roster, draft.case.problem.rules.current
        districts: list[DistrictNames] = [
            {
                "title": roster.title(j),
                "number": number,
                "team": roster.names[j],
                "cell": cell,
                "lock": draft.lock_cells(j),
            }
            for j, (number, cell) in enumerate(zip(roster.numbers, draft.cells, strict=True))
        ]
        homes: Any = [] if current is None else np.column_stack([draft.ids, current])[current >= 0]
        return {"districts": districts, "homes": homes, **figures.figures(draft)}

    def update(self, changes: CellChanges) -> PlanFigures | None:
        """Take in changed cells. None if they need the layer to be read again."""
        return figures.figures(self._draft) if self._draft.update(changes) else None

    def preview(self, ids: list[int], cell: Any) -> MovePreview:
        """What would come of moving units to the district that has this cell."""
        draft = self._draft
        district = int(draft.districts([cell])[0])
        if not 0 <= district < len(draft.cells):
            return figures.no_move("")
        return figures.preview(draft, draft.units(ids), district)

    def draw(self) -> Drawing:
        """The districts layer: at first all of it, then its figures and the shapes that changed."""
        (case, score), drawn = self._draft.now, self._drawn
        self._drawn = score.plan
        if drawn is None:
            return {"kind": "whole", "layer": districts_layer(case, score)}
        changed = np.union1d(drawn[drawn != score.plan], score.plan[drawn != score.plan])
        only = np.where(np.isin(score.plan, changed), np.searchsorted(changed, score.plan), -1)
        shapes = dissolved(case, Score(replace(score.problem, districts=len(changed)), only))
        wkb = dict(zip(changed.tolist(), map(shapely.to_wkb, shapes), strict=True))
        return {
            "kind": "changed",
            "columns": district_columns(case, score),
            "shapes": [wkb[j].hex() if j in wkb else None for j in range(len(case.roster))],
        }

    def colour(self, colours: str, touched: list[list[int]] | None) -> Colouring:
        """Set new neighbours apart. The report has the map's colours from then on."""
        draft = self._draft
        draft.paint(with_colours(draft.case.roster, colours).colours)
        found = colouring(draft, touched)
        draft.paint({**draft.case.roster.colours, **dict(found["colours"])})
        return found

    def share(self, cell: Any) -> list[list[int]]:
        """Each unit of the district that has this cell, with the district that is to take it."""
        draft = self._draft
        district = int(draft.districts([cell])[0])
        plan = shared_out(draft.now[1], district, len(draft.cells))
        return np.column_stack([draft.ids, plan])[draft.plan == district].tolist()

    def optimise(self, kept: list[int], reporter: Reporter) -> Tidying:
        """Tidy up the plan as it is, around the locks and the units that are kept.

        Nothing moves unless the plan is better.
        """
        from ...solvers.districting.infeasibility import RulesError
        from .tidying import tidied_up

        draft = self._draft
        problem, plan = draft.case.problem, draft.plan
        rules = problem.rules
        held = draft.units(kept)
        if (held := held[problem.locks[held] < 0]).size:  # a lock or a base comes first
            rules = replace(rules, locks=figures.moved(draft.locks, held, plan[held]))
        problem = replace(problem, rules=rules, travel_cap_min=None)
        try:
            new = tidied_up(problem, plan, draft.settings.solving.options, watcher(reporter))
        except RulesError as error:
            way_out = tr("What you moved by hand counts as locked. 'Release' frees it.")
            raise InputError(f"{error} {way_out}" if held.size else str(error)) from error
        if (plan >= 0).all() and not better(new.rank, (old := Score(new.problem, plan)).rank):
            new = old
        moves = np.column_stack([draft.ids, new.plan])[new.plan != plan].tolist()
        return {"moves": moves, "text": figures.tidying_in_words(plan, new)}

    def report(self) -> str:
        """The plan's report, as a page of HTML. Every unit must have a district."""
        from ...outputs.report import plan_report

        draft = self._draft
        if (left := np.flatnonzero(draft.plan < 0)).size:
            units = figures.names_of(draft, left)
            raise InputError(tr("Give a district to {units} first.", units=units))
        case, score = draft.now
        return plan_report(
            case,
            Solution(score),
            draft.listing,
            self._notes,
            designed=False,
            title=draft.settings.title,
        )
