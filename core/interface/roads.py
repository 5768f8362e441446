"""The algorithm that measures travel along roads."""

from enum import IntEnum

from .parameters import (
    Algorithm,
    Choice,
    Field,
    Flag,
    Layer,
    LayerOutput,
    Matrix,
    Number,
    Output,
    Returned,
    Text,
)
from .territory import IDENTITY, INPUT

# What kind of way a line is, in OpenStreetMap's own files and in Geofabrik's extracts.
CLASS_FIELDS = ("highway", "fclass")
TAGS_FIELD = "other_tags"  # where GDAL puts the tags that have no field
ROUTE_FIELDS = ("route", TAGS_FIELD)  # where it says that a line is a ferry
# The names by which fields are guessed, the surest first.
SPEED_FIELDS = (
    *("speed_kmh", "speed_kph", "kmh", "kph", "speed_mph", "mph", "speed", "vit_moy_vl", "vitesse"),
    *("velocidad", "maxspeed", "max_speed", "speed_limit", "speedlimit", "speed_lim", "speed_limi"),
    *("vitesse_max", "vit_max", "limite_vitesse", "vel_max", "velocidad_maxima"),
)
ONE_WAY_FIELDS = ("oneway", "one_way", "sens_unique", "sens_uniqu", "sentido_unico")
DIRECTION_FIELDS = ("direction", "dir_travel", "sens", "sens_cir", "sens_de_circulation", "sentido")

MOST_UNITS = 2000  # for which a table is made


class Direction(IntEnum):
    """The ways that a road may be driven, as it was drawn: the options of DEFAULT_DIRECTION."""

    FORWARD = 0
    BACKWARD = 1
    BOTH = 2


# These have the names and the meaning that they have in QGIS's own network analysis.
_TRAFFIC = (
    Field(
        "SPEED_FIELD",
        "Speed field (km/h)",
        "Roads with no speed above zero get the default speed.",
        optional=True,
        layer="ROADS",
    ),
    Number(
        "DEFAULT_SPEED",
        "Default speed (km/h)",
        "For roads that have no speed of their own.",
        default=50.0,
        minimum=0.1,
        maximum=1000,
    ),
    Field(
        "DIRECTION_FIELD",
        "Direction field",
        "The field that marks one-way streets, with the three values below.",
        optional=True,
        layer="ROADS",
    ),
    Text(
        "VALUE_FORWARD",
        "Value for forward direction",
        "Marks a street that is one-way in the direction in which it was drawn.",
        optional=True,
    ),
    Text(
        "VALUE_BACKWARD",
        "Value for backward direction",
        "Marks a street that is one-way against the direction in which it was drawn.",
        optional=True,
    ),
    Text("VALUE_BOTH", "Value for both directions", "Marks a two-way street.", optional=True),
    Choice(
        "DEFAULT_DIRECTION",
        "Default direction",
        "For roads that have none of the three values.",
        default=2,
        advanced=True,
        options=("Forward direction", "Backward direction", "Both directions"),
    ),
)

GUESSES = (
    Flag(
        "GUESS_SPEEDS",
        "Guess the speeds",
        "With no speed field chosen, looks for one. Roads with no speed get that of their class "
        "in OpenStreetMap. The log states each guess.",
        default=False,
    ),
    Flag(
        "GUESS_ONE_WAY",
        "Guess the one-way streets",
        "With no values given for the directions, looks for a field and for words that mark "
        "them. The log states each guess.",
        default=False,
    ),
)

_CLASSES = (
    Field(
        "CLASS_FIELD",
        "Field of road classes",
        "For the speeds by class. Left empty, it is OpenStreetMap's highway or fclass.",
        optional=True,
        advanced=True,
        layer="ROADS",
    ),
    Matrix(
        "CLASS_SPEEDS",
        "Speeds by class",
        "For the roads of a class that have no speed of their own.",
        optional=True,
        advanced=True,
        headers=("Class of road", "Speed (km/h)"),
    ),
)

TRAVEL_TIMES = Algorithm(
    "traveltimes",
    "Travel times by road",
    "Makes a table of the minutes and kilometres of the fastest route between every two units, "
    "for the travel-time table of 'Design districts' and 'Evaluate a plan'.\n"
    "Each unit's centre is attached to the nearest point of the connected network. Roads meet "
    "where they share a vertex or one ends on another, so bridges do not join the roads below.",
    (
        INPUT,
        *IDENTITY,
        Layer(
            "ROADS",
            "Roads",
            "Lines, in any coordinate system. Of OpenStreetMap's, only the roads for cars count.",
            geometry=("line",),
            columns=(
                *CLASS_FIELDS,
                *ROUTE_FIELDS,
                "railway",
                *SPEED_FIELDS,
                *ONE_WAY_FIELDS,
                *DIRECTION_FIELDS,
            ),
        ),
        *_TRAFFIC,
        Number(
            "ROAD_SNAP",
            "Close gaps between roads up to (m)",
            "The end of a road joins the other roads that are this near.",
            default=0.0,
            maximum=100,
            advanced=True,
        ),
        Number(
            "MAX_ACCESS",
            "Furthest road from a unit (km)",
            "A unit is attached to the largest connected network that comes this near to its "
            "border. With none, it is unreachable.",
            default=1.0,
            maximum=1000,
            advanced=True,
        ),
        Number(
            "ACCESS_SPEED",
            "Speed from a unit's centre to the road (km/h)",
            "Adds that stretch to each route, which suits a layer of main roads. Left empty it is "
            "not counted, as in QGIS's own tools.",
            optional=True,
            minimum=0.1,
            maximum=1000,
            advanced=True,
        ),
        LayerOutput(
            "OUTPUT",
            "Travel times",
            "A row for each direction between two units: from_id, to_id, minutes and km, which "
            "are empty where there is no route.",
            geometry="table",
        ),
        *GUESSES,
        *_CLASSES,
        LayerOutput(
            "OUTPUT_UNITS",
            "Units with ids",
            "For units with no id field: a copy with the table's ids in a field, which the layers "
            "that are made from it keep.",
            optional=True,
            by_default=False,
        ),
    ),
    (
        Returned("UNREACHABLE", "Rows with no route"),
        Returned("ID_FIELD", "The field with the table's ids, if there is one", numeric=False),
        Returned(
            "NOTES", "What was assumed or left out, a line each", numeric=False, is_prose=True
        ),
    ),
)

# The roads and all that says how they are read.
NETWORK = tuple(
    p for p in TRAVEL_TIMES.parameters if p not in (INPUT, *IDENTITY) and not isinstance(p, Output)
)
