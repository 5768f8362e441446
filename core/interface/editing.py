"""The settings that a plan is opened with for editing. `messages` has what is then asked of it."""

from .districts import EVALUATE, PATIENT_LIST
from .model import SOLVING
from .parameters import Algorithm, Output

EDIT = Algorithm(
    "edit",
    "Edit a plan",
    "Moves units between districts by hand.",
    (
        *(p for p in EVALUATE.parameters if not isinstance(p, Output) and p not in PATIENT_LIST),
        *SOLVING,
    ),
    public=False,
)
