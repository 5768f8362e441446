"""Which settings hold a plan to the tolerance, for dialogs that cannot import the model."""

_GOALS, _PRESETS = (0, 4, 7), (3,)


def has_tolerance(preset: int, goal: int) -> bool:
    """A published model brings its own goal."""
    return preset in _PRESETS if preset else goal in _GOALS
