"""The declarations in words, for the command's help, the library's and the manual."""

from __future__ import annotations

from collections.abc import Callable
from textwrap import fill
from typing import TypeVar

from ..common.i18n import tr
from ..interface import ALGORITHMS
from ..interface import parameters as kinds

_WIDTH = 80
_UNBOUNDED = 1e9  # a maximum as high as this is no limit in practice, and is not shown

Function = TypeVar("Function", bound=Callable[..., object])


def takes(parameter: kinds.Parameter) -> str:
    """The kind of value that a parameter takes, in words."""
    match parameter:
        case kinds.Layer():
            names = {"polygon": tr("polygons"), "line": tr("lines"), "point": tr("points")}
            shapes = [names[kind] for kind in parameter.geometry if kind in names]
            return ", ".join(shapes + [tr("layer or table")] * parameter.takes_tables)
        case kinds.Field(multiple=True):
            return tr("fields of {layer}, separated by semicolons", layer=parameter.layer)
        case kinds.Field():
            return tr("field of {layer}", layer=parameter.layer)
        case kinds.Number():
            kind = tr("whole number") if parameter.whole else tr("number")
            low, high = as_typed(parameter.minimum), as_typed(parameter.maximum)
            return (
                f"{kind}, ≥ {low}" if parameter.maximum >= _UNBOUNDED else f"{kind}, {low} … {high}"
            )
        case kinds.Flag():
            return "true, false"
        case kinds.Choice():
            return tr("option number")
        case kinds.Matrix():
            cells = ", ".join(tr(header) for header in parameter.headers)
            return tr("cells separated by commas, row by row: {cells}", cells=cells)
        case kinds.Output():
            return tr("file to write")
        case kinds.File():
            return tr("path")
        case kinds.Text():
            return tr("text")
    raise TypeError(parameter)


def if_left_out(parameter: kinds.Parameter) -> str:
    """What leaving a parameter out means: its default, "optional" or "required"."""
    if parameter.default is not None:
        return tr("default: {value}", value=as_typed(parameter.default))
    return tr("optional") if parameter.optional else tr("required")


def as_typed(value: object) -> str:
    """A value as it is written in a command, whatever the locale."""
    if isinstance(value, list | tuple):
        return ",".join(map(as_typed, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def options(parameter: kinds.Parameter) -> list[str]:
    """The numbered options of a choice. Other parameters have none."""
    texts = parameter.options if isinstance(parameter, kinds.Choice) else ()
    return [f"{number}: {tr(text)}" for number, text in enumerate(texts)]


def sections(algorithm: kinds.Algorithm) -> dict[str, list[kinds.Parameter]]:
    """An algorithm's parameters under their headings, without the headings that have none."""
    inputs = [p for p in algorithm.parameters if not isinstance(p, kinds.Output)]
    grouped: dict[str, list[kinds.Parameter]] = {
        tr("Parameters"): [p for p in inputs if not p.advanced],
        tr("Advanced parameters"): [p for p in inputs if p.advanced],
        tr("Outputs"): [p for p in algorithm.parameters if isinstance(p, kinds.Output)],
    }
    return {title: members for title, members in grouped.items() if members}


def plain_help(algorithm: kinds.Algorithm, spelt: Callable[[str], str] = str) -> str:
    """An algorithm's help as plain text. `spelt` gives the name by which a parameter is passed."""
    lines = [
        tr(algorithm.title),
        "",
        *(fill(text, _WIDTH) for text in tr(algorithm.help).split("\n")),
    ]
    for title, members in sections(algorithm).items():
        lines += ["", title]
        for p in members:
            lines.append(f"  {spelt(p.name)}  {tr(p.label)}")
            lines += map(_indented, [tr(p.help), f"[{takes(p)}; {if_left_out(p)}]", *options(p)])
    if algorithm.returned:
        lines += ["", tr("Returned values")]
        lines += [f"  {value.name}  {tr(value.label)}" for value in algorithm.returned]
    return "\n".join(lines)


def with_full_help(function: Function) -> Function:
    """Make `help()` of a library function list every parameter, in the language in use."""
    function.__doc__ = plain_help(ALGORITHMS[function.__name__], str.lower)
    return function


def _indented(text: str) -> str:
    return fill(text, _WIDTH, initial_indent=" " * 6, subsequent_indent=" " * 6)
