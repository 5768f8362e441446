"""A page of the report for each nurse: her week, a map, and the list of her patients."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np
import shapely
from markupsafe import Markup

from ...common.i18n import tr, trn
from ...inputs.caseload.ids import named
from ...inputs.demand.cells import in_words
from ...interface.results import Column
from ...solvers.shared.arrays import Floats, Ints
from ..html import maps, page, tables
from .record import Assignment
from .spots import Ground, Spots
from .tables import list_columns, of_rows

_SHADES = {1: "#cfe6f5", 2: "#7dbde6", 5: "#2f8fce"}  # from so many patients in a spot
_AS_DRAWN = "99"  # the opacity of areas on a map, as the end of a colour
_FRAME = "#d55e00"
_LEAST_ACROSS, _WIDE = 6, 1.4  # of a map: its height in squares, and its width against that
_MOST_IN_ONE_TABLE, _MOST_IN_TWO = 15, 68  # patients
_MOST_LETTERS_IN_THREE = 14  # of text in a row, for three tables to fit across a page


def anchor(holder: int) -> str:
    """The name by which a link finds a nurse's page."""
    return f"list-{holder + 1}"


def nurses_pages(assignment: Assignment) -> Iterator[Markup]:
    """The base map, which all pages share, and then the pages."""
    ground = Ground(assignment.agency)
    atlas, listed = _Atlas(ground, assignment), list_columns(assignment)
    yield atlas.definitions
    for holder, caseload in enumerate(assignment.caseloads):
        blocks = [page.paragraph(text) for text in _in_words(assignment, holder)]
        if len(caseload):
            spots = ground.spots(caseload)
            blocks += [atlas.maps_of(spots), _list(listed, caseload, spots)]
        yield page.sheet(anchor(holder), assignment.title(assignment.holders[holder]), *blocks)


def _in_words(assignment: Assignment, holder: int) -> Iterator[str]:
    agency, caseload = assignment.agency, assignment.caseloads[holder]
    staff, care = agency.staff, agency.caseload.care
    words = trn(
        "{count:,} patient, with {visits:,.0f} visits and {care:,.1f} h of care a week.",
        "{count:,} patients, with {visits:,.0f} visits and {care:,.1f} h of care a week.",
        len(caseload),
        visits=care.visits[caseload].sum(),
        care=care.minutes[caseload].sum() / 60,
    )
    words = f"{tr('List of {date}.', date=date.today().isoformat())} {words}"
    if holder == len(staff.ids):
        yield f"{words} {tr('This is the surplus team, whose travel is not estimated.')}"
        return
    total = tr(
        "With travel that is {total:,.1f} h, on a contract of {hours:,.1f} h.",
        total=assignment.week.load_min[holder] / 60,
        hours=staff.contracts.hours[holder],
    )
    yield f"{words} {total}"
    if (gone := assignment.moved & (np.array(agency.caseload.last) == staff.ids[holder])).any():
        yield tr("No longer hers: {patients}.", patients=named(agency.caseload.ids, gone))


def _list(listed: list[Column], caseload: Ints, spots: Spots) -> Markup:
    """The patients in the order of the map's numbers, in as many tables as fit side by side."""
    order = np.argsort(spots.of_patients, kind="stable")
    spot = spots.of_patients[order].tolist()
    columns = [
        Column("spot", "int", tr("Map"), [each + 1 for each in spot]),
        *of_rows(listed, caseload[order]),
    ]
    short = {"visits": tr("Visits"), "care": tr("Care")}  # which the map's key explains
    columns = [
        replace(each, alias=short.get(each.name, each.alias))
        for each in columns
        if each.kind != "text" or any(each.values)
    ]
    width = sum(max(map(len, each.values)) for each in columns if each.kind == "text")
    count = 1 if len(spot) <= _MOST_IN_ONE_TABLE else 2
    count += len(spot) > _MOST_IN_TWO and width <= _MOST_LETTERS_IN_THREE
    visits = next(each.values for each in columns if each.name == "visits")
    decimals = {"care": 0, "visits": int(any(not math.isclose(x, round(x)) for x in visits))}
    parts = np.array_split(np.arange(len(spot)), count)
    return page.lists(*(tables.table(of_rows(columns, part), decimals) for part in parts))


class _Atlas:
    """Draws the nurses' maps over one base map."""

    def __init__(self, ground: Ground, assignment: Assignment) -> None:
        self._land = maps.Shared("land", ground.districts, fill="#f1f4f6", outline="#77828c")
        self._base = [self._land]
        if ground.shows_units and len(ground.units) <= maps.MOST_OUTLINED:
            self._base.append(maps.Shared("units", ground.units, outline="#b8c0c8", width=0.5))
        self._title = tr("The whole territory") if ground.is_given else tr("All patients, in grey")
        self._whole = shapely.total_bounds(ground.districts)
        self.definitions = maps.definitions(self._base)
        patients = np.bincount(assignment.agency.caseload.patients.unit, None, len(ground.units))
        by_name = {ground.places[unit]: unit for unit in np.argsort(patients, kind="stable")}
        units = sorted((u for name, u in by_name.items() if name), key=lambda u: -patients[u])
        xy = assignment.agency.territory.map_xy[units]
        self._places = maps.Places(xy, [ground.places[unit] for unit in units], most=8)

    def maps_of(self, spots: Spots) -> Markup:
        """A close-up of a caseload, and beside it the same on the whole territory."""
        starts, colours = list(_SHADES), list(_SHADES.values())
        shade = np.searchsorted(starts, np.bincount(spots.of_patients), side="right") - 1
        numbers = [str(spot + 1) for spot in range(len(shade))]
        hers = maps.Areas(spots.shapes, [colours[each] for each in shade], numbers, width=0.8)
        title = tr("Patients in each unit")
        if spots.has_squares:
            title = tr("Patients in each square of {size}", size=in_words(spots.square_m))
        legend = zip(("1", "2–4", "5+"), (c + _AS_DRAWN for c in colours), strict=True)
        window = _window(spots)
        frame = maps.Areas(np.array([shapely.box(*window)]), outline=_FRAME)
        both = np.vstack([window, self._whole]).reshape(-1, 2)
        return page.with_inset(
            maps.draw_map(title, [*self._base, hers, self._places], legend, window=window),
            maps.draw_map(
                self._title,
                [self._land, replace(hers, labels=None, width=0.3), frame],
                half=True,
                window=np.concatenate([both.min(axis=0), both.max(axis=0)]),
            ),
            _key(spots),
        )


def _key(spots: Spots) -> str:
    """The places, each with its numbers on the map, and what the list holds."""
    numbers = defaultdict(list)
    for spot, name in enumerate(spots.names, 1):
        numbers[name].append(str(spot))
    places = " · ".join(f"{name}: {', '.join(each)}" for name, each in numbers.items() if name)
    if places and spots.has_squares:
        places = tr("In or near {places}", places=places)
    words = tr("The list gives a week's visits, and its care in minutes.")
    return f"{places}. {words}" if places else words


def _window(spots: Spots) -> Floats:
    low, high = shapely.total_bounds(spots.shapes).reshape(2, 2)
    width, height = high - low + spots.square_m
    height = max(height, width / _WIDE, _LEAST_ACROSS * spots.square_m)
    half = np.array([_WIDE * height, height]) / 2
    return np.concatenate([(low + high) / 2 - half, (low + high) / 2 + half])
