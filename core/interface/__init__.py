"""Each algorithm's parameters and outputs, declared once, and the engine's messages.

QGIS imports this package too, so it needs only the standard library of Python 3.9.
"""

from .assign import ASSIGN, CASELOAD
from .atlas import TEAM_FIGURES
from .choosing import ALTERNATIVES, COMPARE
from .demand import DEMAND, PREVIEW_TABLE
from .districts import DESIGN, EVALUATE
from .neighbours import FIND_NEIGHBOURS
from .roads import TRAVEL_TIMES
from .rounds import ROUNDS
from .studies import COUNTS, STRESS, TRADEOFF, YEARS
from .validation import (
    ADD_PATIENTS,
    COMPILE,
    READY,
    SAMPLE,
    SAMPLE_CASELOAD,
    TRIAL,
    VALIDATE,
    VALIDATE_CASELOAD,
)

# Every job that the engine runs. The public ones are listed to users in this order.
JOBS = {
    job.id: job
    for job in (
        *(ASSIGN, DEMAND, DESIGN, EVALUATE, FIND_NEIGHBOURS, TRAVEL_TIMES),
        *(COUNTS, TRADEOFF, YEARS, STRESS, ROUNDS),
        *(ALTERNATIVES, COMPARE),
        *(CASELOAD, PREVIEW_TABLE, VALIDATE, VALIDATE_CASELOAD, SAMPLE, SAMPLE_CASELOAD),
        ADD_PATIENTS,
        *(TEAM_FIGURES, READY, COMPILE, TRIAL),
    )
}
ALGORITHMS = {key: job for key, job in JOBS.items() if job.public}
