"""The parameters that say what the units are, and which are neighbours."""

from .parameters import Field, Flag, Layer, Number

INPUT = Layer(
    "INPUT",
    "Units (communes or tracts)",
    "The polygons that districts are made of, in any coordinate system. The layer is not changed.",
    geometry=("polygon",),
)

IDENTITY = (
    Field(
        "ID_FIELD",
        "Unit id",
        "A code that is different for each unit. Tables refer to units by it. Left empty, the "
        "feature id is used.",
        optional=True,
    ),
    Field("NAME_FIELD", "Unit name", "What messages call each unit.", optional=True),
)

NEIGHBOURS = (
    Flag(
        "CORNERS",
        "Units that meet at a corner are neighbours",
        "Off, neighbours must share a stretch of border (rook). On, one point is enough (queen).",
        default=False,
        advanced=True,
    ),
    Number(
        "SNAP",
        "Snapping distance (m)",
        "Borders that run this close to each other count as shared, despite gaps and overlaps.",
        default=1.0,
        maximum=10_000,
        advanced=True,
    ),
    Flag(
        "LINK_DETACHED",
        "Link detached parts to their nearest unit",
        "Islands and exclaves become neighbours of the nearest unit, and the log names them. Off, "
        "a territory in several parts is an error.",
        default=True,
        advanced=True,
    ),
)
