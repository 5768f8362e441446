"""Errors whose text is written for the planner."""


class CareDistrictsError(Exception):
    """The base of every error that is shown to the user as it is.

    Its message names the cause, the place and the way out.
    """


class InputError(CareDistrictsError):
    """A layer, a table or a setting cannot be used."""


class EngineError(CareDistrictsError):
    """The engine is missing, or ended without an answer."""


class OutputError(CareDistrictsError):
    """A result cannot be written where it was asked for."""


class StoppedError(CareDistrictsError):
    """A study was stopped with nothing to show."""
