"""The algorithm that shows which units are neighbours."""

from .parameters import Algorithm, FileOutput, LayerOutput, Returned
from .territory import IDENTITY, INPUT, NEIGHBOURS, UNIT_POINTS

FIND_NEIGHBOURS = Algorithm(
    "neighbours",
    "Find neighbours",
    "Draws a line between every two units that count as neighbours. Districts are in one piece "
    "along these lines.\n"
    "Delete lines or draw new ones, whose fields can stay empty, and give the layer to 'Design "
    "districts' as 'All links'.",
    (
        INPUT,
        *IDENTITY,
        UNIT_POINTS,
        *NEIGHBOURS,
        LayerOutput(
            "OUTPUT",
            "Neighbours",
            "A line for each link, with its border and its kind.",
            geometry="line",
        ),
        FileOutput(
            "OUTPUT_GAL",
            "GAL file",
            "The same links, for GeoDa, PySAL or R.",
            optional=True,
            file_filter="GAL files (*.gal)",
        ),
    ),
    (Returned("LINK_COUNT", "Links"), Returned("PARTS", "Parts that no link joins")),
)
