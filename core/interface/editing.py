"""The settings that a plan is opened with for editing. `messages` has what is then asked of it."""

from .districts import EVALUATE
from .model import SOLVING
from .parameters import Algorithm, Output
from .studies import TEAM_FIELD

# Each feature is one unit that can be moved, so none is split into tracts.
EDIT = Algorithm(
    "edit",
    "Edit a plan",
    "Moves units between districts by hand.",
    (
        *(
            parameter
            for parameter in EVALUATE.parameters
            if not isinstance(parameter, Output)
            and not parameter.name.startswith("TRACT")
            and not getattr(parameter, "layer", "").startswith("TRACT")
        ),
        *SOLVING,
        TEAM_FIELD,
    ),
    public=False,
)
