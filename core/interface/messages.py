"""What QGIS and the engine say to each other. Each message is one line of JSON.

The engine says `Started` once. It then takes requests in turn, and for each sends any amount of
`News` and one `ResultReply` or `ErrorReply`. `StopRequest` is heard at once, and neither it nor
`LoadRequest` has a reply.

In the requests and results of editing, a unit goes by its feature id and a district by its place
in `Outline.districts`. A cell is a value as the layer holds it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal, TypedDict, Union

from ..common.reporter import News

# By parameter: a layer as `ui.layers.read` packs it, or a table file for the engine to read.
PackedLayers = dict[str, dict[str, Any]]
# By field: the units whose cells have changed, each with its new cell.
CellChanges = dict[str, list[tuple[int, Any]]]


class JobRequest(TypedDict):
    """Run the algorithm with this id. The result is a `results.Result`."""

    kind: Literal["run"]
    algorithm: str
    values: dict[str, Any]
    layers: PackedLayers


class StopRequest(TypedDict):
    """Have the latest request finish with the best that it has."""

    kind: Literal["stop"]


class LoadRequest(TypedDict):
    """Load what the algorithm with this id needs, as it may soon be run."""

    kind: Literal["load"]
    algorithm: str


class OpenRequest(TypedDict):
    """Keep a plan for editing, in place of any other. The result is its `Outline`."""

    kind: Literal["open"]
    values: dict[str, Any]
    layers: PackedLayers


class UpdateRequest(TypedDict):
    """Take in changed cells. The result is `PlanFigures`, or None if the plan must be reopened."""

    kind: Literal["update"]
    changes: CellChanges


class PreviewRequest(TypedDict):
    """Try moving units to the district that has this cell. The result is a `MovePreview`."""

    kind: Literal["preview"]
    ids: list[int]
    cell: Any


class SearchRequest(TypedDict):
    """Look for a better plan in which the units `kept`, like locked ones, stay where they are.

    The result of "suggest" is a list of `SuggestedMove`, and of "optimise" a `Tidying`.
    """

    kind: Literal["suggest", "optimise"]
    kept: list[int]


class ShareRequest(TypedDict):
    """Share out the district that has this cell. The result is as `Tidying.moves`."""

    kind: Literal["share"]
    cell: Any


class ColourRequest(TypedDict):
    """Take the map's colours, as COLOURS has them. The result is a `Colouring`.

    `touched` has the pairs of districts that were neighbours when this was last asked, if it was.
    """

    kind: Literal["colour"]
    colours: str
    touched: list[list[int]] | None


class PlanRequest(TypedDict):
    """Ask something of the open plan that needs no arguments.

    The result of "draw" is a `Drawing`, and of "report" a page of HTML.
    """

    kind: Literal["draw", "report"]


EditRequest = Union[
    UpdateRequest, PreviewRequest, SearchRequest, ShareRequest, ColourRequest, PlanRequest
]
AnsweredRequest = Union[JobRequest, OpenRequest, EditRequest]
EngineRequest = Union[AnsweredRequest, StopRequest, LoadRequest]


class Started(TypedDict):
    """The engine's Python and its first packages have loaded."""

    kind: Literal["started"]


class ResultReply(TypedDict):
    """A request has been carried out. Its own description says what `result` is."""

    kind: Literal["result"]
    result: Any


class ErrorReply(TypedDict):
    """A request has failed. `text` is for the user; `details` is a traceback if it is a bug."""

    kind: Literal["error"]
    text: str
    details: str


Response = Union[News, ResultReply, ErrorReply]


class DistrictFigures(TypedDict):
    """One district's workload. An oversize district has no deviation.

    Its minutes cover `days` days.
    """

    units: int
    care_min: float
    travel_min: float
    indirect_min: float
    days: float
    people: float
    driving_a_person_min: float  # a day
    target_min: float
    deviation_pct: float | None


class Finding(TypedDict):
    """A sentence about a plan, and the units that it points at."""

    text: str
    ids: list[int]


class SuggestedMove(Finding):
    """Units that would improve the plan by going to `district`."""

    district: int


class Tidying(TypedDict):
    """Each unit that re-optimising moves, paired with its new district, and all that in words."""

    moves: list[list[int]]
    text: str


class Colouring(TypedDict):
    """The pairs of districts that are neighbours, and the numbers that need another colour."""

    touching: list[list[int]]
    colours: list[tuple[int, str]]


class PlanFigures(TypedDict):
    """What the panel shows of a plan. `tolerance` is a fraction, and 0 if the goal has none."""

    bars: list[DistrictFigures]
    tolerance: float
    summary: str
    warnings: list[Finding]
    locked: list[int]


class LockCells(TypedDict):
    """What names a district in a lock field of text, and of numbers; None if nothing can."""

    text: str | None
    number: int | None


class DistrictNames(TypedDict):
    """What a district is called: in the panel, in the districts layer, and in the units' fields."""

    title: str
    number: int
    team: str
    cell: Any
    lock: LockCells


class Outline(PlanFigures):
    """A plan as it is opened. `homes` pairs each unit with its district in today's plan."""

    districts: list[DistrictNames]
    homes: Iterable[tuple[int, int]]


class MovePreview(TypedDict):
    """A move in words, a rule that it would break, and the bars after it if anything moves."""

    text: str
    warning: str | None
    bars: list[DistrictFigures]


class WholeDrawing(TypedDict):
    """The districts layer, as a `results.OutputLayer`."""

    kind: Literal["whole"]
    layer: Any


class ChangedDrawing(TypedDict):
    """Each `results.Column` of the districts layer, and the shapes that changed, as hex WKB."""

    kind: Literal["changed"]
    columns: list[Any]
    shapes: list[str | None]


Drawing = Union[WholeDrawing, ChangedDrawing]
