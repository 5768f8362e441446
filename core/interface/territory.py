"""The parameters that say what the units are, and which are neighbours."""

from .parameters import Field, File, Flag, Layer, Number, Text

# The fields in which the cell of a point keeps that point, in the layer's CRS.
POINT_FIELDS = ("cell_pt_x", "cell_pt_y")

INPUT = Layer(
    "INPUT",
    "Units (communes or tracts)",
    "The polygons that districts are made of, in any coordinate system. Points, such as postcodes, "
    "or a table with their coordinates will do too: each gets the ground that is nearest to it. "
    "The layer is not changed.",
    geometry=("polygon", "point", "table"),
    columns=("unit_id", "split", "tract_id", "tract_name", *POINT_FIELDS),  # which a plan may have
    all_fields_with="TRACTS",  # to share out its counts
    located=True,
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
    Text(
        "XY_COLUMNS",
        "Columns with coordinates",
        "For a table of units, patients or offices: the column of X or longitude and then that of "
        "Y or latitude, with a semicolon between. Left empty, they are found by their headings.",
        optional=True,
        advanced=True,
    ),
    Text(
        "XY_CRS",
        "Coordinate system of X and Y",
        "For a table's coordinates, such as EPSG:31370. Left empty, degrees are WGS 84, and other "
        "numbers are in the system of the units, if they fall on them.",
        optional=True,
        advanced=True,
    ),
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
    Number(
        "MIN_BORDER",
        "Shortest border (m)",
        "Units that share less border than this are not neighbours.",
        default=0.0,
        advanced=True,
    ),
    Layer(
        "BARRIERS",
        "Barriers",
        "Lines, such as a river. Two units are not neighbours if the straight link between them "
        "crosses one. Add a link where there is a bridge.",
        optional=True,
        advanced=True,
        geometry=("line",),
    ),
    Layer(
        "ADD_LINKS",
        "Links to add",
        "Lines drawn from one unit to another, or a table with the columns from_id and to_id. "
        "Each holds both ways, and across barriers.",
        optional=True,
        advanced=True,
        all_fields=True,
        columns=("from_id", "to_id"),
    ),
    Layer(
        "REMOVE_LINKS",
        "Links to remove",
        "Pairs that are not neighbours though they touch, as lines or as a table with the columns "
        "from_id and to_id.",
        optional=True,
        advanced=True,
        all_fields=True,
        columns=("from_id", "to_id"),
    ),
    Layer(
        "LINKS",
        "All links",
        "The output of 'Find neighbours' as you edited it, or a table with the columns from_id "
        "and to_id. It replaces the neighbours that the map would give.",
        optional=True,
        advanced=True,
        all_fields=True,
        columns=("from_id", "to_id"),
    ),
    File(
        "GAL",
        "All links, as a GAL file",
        "Neighbours from GeoDa, PySAL or R, by unit id. They replace those of the map.",
        optional=True,
        advanced=True,
        file_filter="GAL files (*.gal *.GAL)",
    ),
)

UNIT_POINTS = Layer(
    "UNIT_POINTS",
    "Centres of the units",
    "Points, such as town halls, that distances are measured from. A unit with several takes "
    "their mean, and one with none its centroid.",
    optional=True,
    advanced=True,
    geometry=("point",),
)

TRACTS = (
    Layer(
        "TRACTS",
        "Tracts, to split heavy units",
        "Finer polygons or points, whose borders need not match those of the units. A unit is "
        "split into its tracts only if it is heavier than a district, or if the tolerance cannot "
        "be met otherwise.",
        optional=True,
        geometry=("polygon", "point"),
    ),
    Field(
        "TRACT_WEIGHT_FIELD",
        "Tract weight",
        "What shares out a unit's demand among its tracts, such as their population. Left empty, "
        "their area does.",
        optional=True,
        layer="TRACTS",
    ),
    Field(
        "TRACT_ID_FIELD",
        "Tract code",
        "Each tract's own code, such as the census gives it. Reports and messages use it, and the "
        "plan's units keep it in tract_id.",
        optional=True,
        layer="TRACTS",
    ),
    Field(
        "TRACT_NAME_FIELD",
        "Tract name",
        "What reports and messages call each tract. The plan's units keep it in tract_name.",
        optional=True,
        layer="TRACTS",
    ),
    Field(
        "TRACT_CARE_FIELD",
        "Care of each tract (minutes)",
        "Where the tracts hold the demand, choose this in place of the units' own care.",
        optional=True,
        advanced=True,
        layer="TRACTS",
    ),
    Field(
        "TRACT_VISITS_FIELD",
        "Visits of each tract",
        "Where the tracts hold the demand, choose this in place of the units' own visits.",
        optional=True,
        advanced=True,
        layer="TRACTS",
    ),
)
