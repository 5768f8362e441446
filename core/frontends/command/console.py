"""What the command prints: the answer on standard output, and all else on standard error."""

from __future__ import annotations

import json
import math
import re
import sys
from dataclasses import is_dataclass
from typing import Any

from tqdm import tqdm

from ...common.about import VERSION
from ...common.i18n import tr
from ...common.reporter import Message

_BAR = "{percentage:3.0f}%|{bar:20}| {elapsed} {desc}"
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # in a name, it could steer the terminal


class Console:
    """Prints one command's log, progress bar and answer, as text or as JSON."""

    def __init__(self, *, as_json: bool, quiet: bool) -> None:
        self._as_json, self._quiet = as_json, quiet
        self._log: dict[str, list[str]] = {"info": [], "warning": []}
        self._bar: Any = None
        self._ended = False

    def show(self, message: Message) -> None:
        """Show a message of the running job, and keep its text for an answer in JSON."""
        kind = message["kind"]
        if self._ended:
            return
        if kind == "warning":
            self._log["warning"].append(message["text"])
            _print_to_log(tr("Warning: {text}", text=message["text"]))
        elif kind in ("info", "table"):
            self._log["info"].append(message["text"])
            if not self._quiet:
                _print_to_log(message["text"])
        elif not self._quiet and sys.stderr.isatty():
            self._advance_bar(message)

    def finish(self, algorithm: str, settings: dict[str, Any], results: dict[str, Any]) -> None:
        """Print the results of a run. JSON also gets its settings and its log."""
        shown = {**results, "NOTES": None}  # the log has just given them
        lines = (f"{name}: {value}" for name, value in shown.items() if value is not None)
        about = {"version": VERSION, "algorithm": algorithm, "inputs": settings}
        self.answer("\n".join(lines), about | {"results": results, "log": self._log})

    def fail(self, text: str, details: str = "") -> None:
        """Print an error, after `details` such as a traceback."""
        self._end()
        _print_to_log(details + tr("Error: {text}", text=text))
        if self._as_json:
            self.answer("", {"version": VERSION, "error": text, "log": self._log})

    def answer(self, text: str, data: object) -> None:
        """End the log, and print `text`, or `data` if JSON was asked for."""
        self._end()
        print(json.dumps(_json_ready(data), indent=2) if self._as_json else _CONTROL.sub("?", text))

    def _advance_bar(self, message: Message) -> None:
        if self._bar is None:
            self._bar = tqdm(total=1, bar_format=_BAR, leave=False, dynamic_ncols=True, miniters=0)
        if message["kind"] in ("stage", "best"):
            self._bar.set_description_str(_CONTROL.sub("?", message["text"]))
        self._bar.update(message.get("fraction", self._bar.n) - self._bar.n)

    def _end(self) -> None:
        self._ended = True
        if self._bar is not None:
            self._bar.close()


def _print_to_log(text: str) -> None:
    tqdm.write(_CONTROL.sub("?", text), file=sys.stderr)


def _json_ready(data: object) -> object:
    """Data as strict JSON takes it: no infinity, no NaN, and each dataclass with its kind."""
    if is_dataclass(data):
        data = {"kind": type(data).__name__, **vars(data)}
    if isinstance(data, dict):
        return {key: _json_ready(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_json_ready(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
