"""Write the files that follow from the declarations: see `make generated`."""

from __future__ import annotations

import inspect
from pathlib import Path

from care_districts.core.common.about import ROOT
from care_districts.core.frontends import library, reference
from care_districts.core.frontends.library.outcome import outcome_type
from care_districts.core.interface import ALGORITHMS
from care_districts.core.interface import parameters as kinds
from care_districts.core.interface.installation import MAINTENANCE

_MANUAL = """\
<!-- Written by `make generated` from core/interface. Change the declarations, not this page. -->
# Algorithm reference

Each algorithm is `caredistricts:ID` in Processing, `care-districts ID` in a terminal and
`care_districts.ID()` in Python, with the same parameters: see [Batch use](batch.md). `install` and
`diagnostics` look after the plugin, and have no Python function.
"""

_STUB = """\
# Written by `make generated` from core/interface. Change the declarations, not this file.
# fmt: off
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, TypeAlias

from pandas import DataFrame

from .outcome import Outcome, Plan

_Path: TypeAlias = str | PathLike[str]
_Layer: TypeAlias = DataFrame | _Path
_Listener: TypeAlias = Callable[[dict[str, Any]], None]
"""

_TYPES = {
    kinds.Layer: "_Layer",
    kinds.Flag: "bool",
    kinds.Choice: "int",
    kinds.File: "_Path",
    kinds.Matrix: "Sequence[Any]",
    kinds.LayerOutput: "_Path | bool",
    kinds.FileOutput: "_Path | bool",
}


def files() -> dict[Path, str]:
    return {
        ROOT / "docs/reference.md": _manual(),
        ROOT / "core/frontends/library/algorithms.pyi": _stub(),
    }


def _manual() -> str:
    """A parameter that several algorithms share is described under the first of them."""
    design = ALGORITHMS["design"]
    algorithms = [
        design,
        *(a for a in ALGORITHMS.values() if a is not design),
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


def _stub() -> str:
    lines = [_STUB, "__all__ = [", *(f'    "{key}",' for key in sorted(ALGORITHMS)), "]"]
    for key, algorithm in ALGORITHMS.items():
        arguments = inspect.signature(getattr(library, key)).parameters
        first, *others = (_argument(p, arguments[p.name.lower()]) for p in algorithm.parameters)
        listed = [first, "*", *others, "listener: _Listener | None = None"]
        lines += ["", f"def {key}(", *(f"    {each}," for each in listed)]
        lines.append(f") -> {outcome_type(algorithm).__name__}: ...")
    return "\n".join(lines) + "\n"


def _argument(parameter: kinds.Parameter, argument: inspect.Parameter) -> str:
    kind = _TYPES.get(type(parameter), "str")
    if isinstance(parameter, kinds.Number):
        kind = "int" if parameter.whole else "float"
    elif isinstance(parameter, kinds.Field) and parameter.multiple:
        kind = "Sequence[str]"
    ending = {argument.empty: "", None: " | None = None"}.get(argument.default, " = ...")
    return f"{argument.name}: {kind}{ending}"


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
