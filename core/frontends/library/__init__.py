"""The algorithms for Python: frames or files in, frames and files out. QGIS is not needed."""

from ...common.errors import CareDistrictsError as CareDistrictsError
from ...common.errors import InputError as InputError
from ...common.errors import OutputError as OutputError
from .algorithms import *  # noqa: F403
from .outcome import Outcome as Outcome
from .outcome import Plan as Plan
from .running import run as run
