"""How a running job talks to whoever started it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, Literal, TypedDict, Union, cast

from .i18n import tr


class TextNews(TypedDict):
    """A sentence for the log, a warning, or text whose columns line up in a fixed-width font."""

    kind: Literal["info", "warning", "table"]
    text: str


class PlanWarning(TypedDict):
    """A warning about one of a study's plans, which has the title `about`."""

    kind: Literal["warning"]
    text: str
    about: str


class GuessNews(TypedDict):
    """A sentence for the log that says what was assumed of an input."""

    kind: Literal["info"]
    text: str
    guess: Literal[True]


class ProgressNews(TypedDict):
    """How much of the job is done, from 0 to 1."""

    kind: Literal["progress"]
    fraction: float


class StageNews(TypedDict):
    """What the job is busy with, such as which of its plans. It is not for the log."""

    kind: Literal["stage"]
    text: str


class BestNews(TypedDict):
    """The best answer so far: in words, as a figure, and as one number an input row."""

    kind: Literal["best"]
    text: str
    objective: float
    plan: list[int] | None


# These dictionaries are public: the library's `listener` is called with them.
News = Union[TextNews, PlanWarning, GuessNews, ProgressNews, StageNews, BestNews]
Message = dict[str, Any]  # any of them, for a listener that does not tell their types apart


class Reporter:
    """Passes news to `listener`, and carries the request to stop and keep the best so far."""

    def __init__(
        self, listener: Callable[[News], None] | Callable[[Message], None] = lambda news: None
    ) -> None:
        self._listener = cast("Callable[[News], None]", listener)
        self.stop = threading.Event()
        self.warnings: list[str] = []
        self.guesses: list[str] = []

    @property
    def notes(self) -> list[str]:
        """The warnings and then the guesses, for a report."""
        return list(dict.fromkeys([*self.warnings, *self.guesses]))

    def info(self, text: str) -> None:
        """Add a sentence to the log."""
        self._listener({"kind": "info", "text": text})

    def table(self, text: str) -> None:
        """Log text whose columns line up in a fixed-width font."""
        self._listener({"kind": "table", "text": text})

    def guess(self, text: str) -> None:
        """Say once what was assumed of an input and changes a figure.

        Dialogs and reports repeat it.
        """
        if text not in self.guesses:
            self.guesses.append(text)
            self._listener({"kind": "info", "text": text, "guess": True})

    def warn(self, text: str, about: str | None = None) -> None:
        """Say once what may be a mistake, perhaps `about` one plan of a study, by its title.

        Dialogs and reports repeat it.
        """
        if about:
            text = tr("{plan}: {note}", plan=about, note=text)
        if text in self.warnings:
            return
        self.warnings.append(text)
        if about:
            self._listener({"kind": "warning", "text": text, "about": about})
        else:
            self._listener({"kind": "warning", "text": text})

    def progress(self, fraction: float) -> None:
        """Say how much of the job is done, from 0 to 1."""
        self._listener({"kind": "progress", "fraction": min(max(fraction, 0.0), 1.0)})

    def stage(self, text: str) -> None:
        """Say what the job is busy with."""
        self._listener({"kind": "stage", "text": text})

    def best(self, text: str, objective: float, plan: list[int] | None = None) -> None:
        """Announce the best answer so far, as `BestNews`."""
        self._listener({"kind": "best", "text": text, "objective": objective, "plan": plan})
