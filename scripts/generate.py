"""Write the files that follow from the declarations: see `make generated`."""

from __future__ import annotations

import json
from pathlib import Path
from textwrap import fill

from care_districts.core.common.about import ROOT
from care_districts.core.frontends import reference
from care_districts.core.frontends.library.outcome import Outcome, outcome_type
from care_districts.core.interface import ALGORITHMS
from care_districts.core.interface import parameters as kinds
from care_districts.core.interface.atlas import ATLAS
from care_districts.core.interface.installation import MAINTENANCE

_MANUAL = """\
<!-- Written by `make generated` from core/interface. Change the declarations, not this page. -->
# Algorithm reference

Each algorithm is `caredistricts:ID` in Processing, `care-districts ID` in a terminal and
`care_districts.ID()` in Python, with the same parameters: see [Batch use](batch.md). `install` and
`diagnostics` look after the plugin, and have no Python function. `atlas` runs only in QGIS.
"""

_LIBRARY = '''\
# Written by `make generated` from core/interface. Change the declarations, not this file.
"""One function for each public algorithm, which hands all its arguments to `run`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, TypeAlias, cast

from pandas import DataFrame

from ..reference import with_full_help
from .outcome import Outcome, Plan
from .running import run

FilePath: TypeAlias = str | PathLike[str]
FrameOrPath: TypeAlias = DataFrame | FilePath
Listener: TypeAlias = Callable[[dict[str, Any]], None]
'''
_LINE_LENGTH = 100  # ruff's, which checks the generated code like any other


def files() -> dict[Path, str]:
    """The text that each generated file should have."""
    return {
        ROOT / "docs/reference.md": _manual(),
        ROOT / "core/frontends/library/algorithms.py": _library(),
    }


def _manual() -> str:
    """The reference page. A parameter that algorithms share is described under the first."""
    design = ALGORITHMS["design"]
    algorithms = [
        design,
        *(a for a in ALGORITHMS.values() if a is not design),
        ATLAS,
        *MAINTENANCE.values(),
    ]
    lines = [_MANUAL, "| Id | Algorithm |", "|---|---|"]
    lines += [f"| [`{each.id}`](#{each.id}) | {each.title} |" for each in algorithms]
    described: dict[str, str] = {}
    for algorithm in algorithms:
        lines += ["", f"## {algorithm.id}", "", algorithm.help.replace("\n", "\n\n")]
        for title, members in reference.sections(algorithm).items():
            places: dict[str, list[kinds.Parameter]] = {}
            for p in members:
                places.setdefault(described.setdefault(repr(p), algorithm.id), []).append(p)
            lines += ["", f"### {title}"]
            if own := places.pop(algorithm.id, None):
                lines += ["", "| Name | Takes | Meaning |", "|---|---|---|", *map(_row, own)]
            for place, shared in places.items():
                names = ", ".join(f"`{p.name}`" for p in shared)
                lines += ["", f"As in [`{place}`](#{place}): {names}."]
        if algorithm.returned:
            lines += ["", "### Returned values", "", "| Name | Meaning |", "|---|---|"]
            lines += [f"| `{value.name}` | {value.label} |" for value in algorithm.returned]
    return "\n".join(lines) + "\n"


def _row(p: kinds.Parameter) -> str:
    meaning = "<br>".join([f"**{p.label}.** {p.help}", *reference.options(p)])
    cells = [f"`{p.name}`", f"{reference.takes(p)}; {reference.if_left_out(p)}", meaning]
    return "| " + " | ".join(cell.replace("|", r"\|").replace("\n", " ") for cell in cells) + " |"


def _library() -> str:
    return "\n\n".join([_LIBRARY, *map(_function, ALGORITHMS.values())])


def _function(algorithm: kinds.Algorithm) -> str:
    """The source of an algorithm's function. Only its first argument may go without its name."""
    first, *others = map(_argument, algorithm.parameters)
    arguments = [first, "*", *others, "listener: Listener | None = None"]
    paragraphs = [
        fill(text, _LINE_LENGTH, initial_indent="    ", subsequent_indent="    ")
        for text in algorithm.help.split("\n")
    ]
    returned = outcome_type(algorithm)
    call = f'run("{algorithm.id}", **locals())'
    lines = [
        "@with_full_help",
        f"def {algorithm.id}(",
        *(f"    {argument}," for argument in arguments),
        f") -> {returned.__name__}:",
        "\n\n".join([f'    """{algorithm.title}.', *paragraphs]),
        '    """',
        f"    return {call if returned is Outcome else f'cast({returned.__name__}, {call})'}",
    ]
    return "\n".join(lines) + "\n"


def _argument(parameter: kinds.Parameter) -> str:
    declared = f"{parameter.name.lower()}: {_annotation(parameter)}"
    if isinstance(parameter.default, str):
        return f"{declared} = {json.dumps(parameter.default)}"  # in ruff's double quotes
    if parameter.default is not None:
        return f"{declared} = {parameter.default}"
    if parameter.optional or isinstance(parameter, kinds.Output):
        return f"{declared} | None = None"
    return declared


def _annotation(parameter: kinds.Parameter) -> str:
    match parameter:
        case kinds.Layer():
            return "FrameOrPath"
        case kinds.Field(multiple=True):
            return "Sequence[str]"
        case kinds.Field() | kinds.Text():
            return "str"
        case kinds.Number(whole=True) | kinds.Choice():
            return "int"
        case kinds.Number():
            return "float"
        case kinds.Flag():
            return "bool"
        case kinds.Matrix():
            return "Sequence[Any]"
        case kinds.File():
            return "FilePath"
        case kinds.Output():
            return "FilePath | bool"
    raise TypeError(parameter)


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
