"""The rules of writing, for QGIS, the command and the library alike.

Destinations are checked before the run. Each output is then drafted in a hidden folder and read
back. Only then do all take their places together, beside whatever else their files hold.
"""

from .atomic import AtomicWriter
from .databases import is_spatialite
from .destinations import check_destinations, check_whole_file, table_is_input
from .formats import is_database, is_spreadsheet, layer_name, place_for
from .refusals import cannot_write, would_be_lost, writing_to

__all__ = [
    "AtomicWriter",
    "cannot_write",
    "check_destinations",
    "check_whole_file",
    "is_database",
    "is_spatialite",
    "is_spreadsheet",
    "layer_name",
    "place_for",
    "table_is_input",
    "would_be_lost",
    "writing_to",
]
