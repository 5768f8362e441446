"""The settings that a plan is opened with for editing. `messages` has what is then asked of it."""

from .districts import EVALUATE
from .model import SOLVING
from .parameters import Algorithm, Output

EDIT = Algorithm(
    "edit",
    "Edit a plan",
    "Moves units between districts by hand.",
    (
        *(parameter for parameter in EVALUATE.parameters if not isinstance(parameter, Output)),
        *SOLVING,
    ),
    public=False,
)
