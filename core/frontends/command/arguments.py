"""Reading a command line."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from enum import Enum, auto
from typing import Any, NamedTuple

from ...common.errors import InputError
from ...common.i18n import tr, translation_notice
from ...interface import ALGORITHMS
from ...interface.parameters import Algorithm, Field, Matrix, Output

_SWITCHES = ("--json", "--quiet", "--keep-best", "--help", "-h", "--version", "--")


class UsageError(InputError):
    """The command line is at fault, and no input has been read."""


class RunRequest(NamedTuple):
    """An algorithm to run. With `keep_best`, Ctrl-C ends the search and still writes its plan."""

    algorithm: Algorithm
    values: Mapping[str, Any]
    keep_best: bool


class Topic(Enum):
    """What the command can tell of itself."""

    USAGE = auto()
    LIST = auto()
    VERSION = auto()
    DIAGNOSTICS = auto()


def usage(algorithms: str) -> str:
    """The text of `--help`, around a list of the algorithms."""
    forms = {
        "ALGORITHM NAME=VALUE ...": tr("Run an algorithm"),
        "ALGORITHM -": tr("The same, with the values as JSON on standard input"),
        "ALGORITHM --help": tr("Describe its parameters"),
        "list": tr("List the algorithms"),
        "diagnostics": tr("Print the versions that a bug report needs"),
    }
    switches = {
        "--json": tr("Answer in JSON"),
        "--quiet": tr("Show only warnings, errors and results"),
        "--keep-best": tr("On Ctrl-C, write the best plan so far instead of cancelling"),
        "--version": tr("Print the version"),
    }
    blocks = [
        "\n".join(f"care-districts {form:<25} {text}" for form, text in forms.items()),
        "\n".join(f"  {switch:<13} {text}" for switch, text in switches.items()),
        algorithms,
        "care-districts design INPUT=map.gpkg CARE_FIELD=care_min DISTRICTS=8 OUTPUT=plan.gpkg",
        translation_notice(),
    ]
    return "\n\n".join(filter(None, blocks))


def parse(arguments: list[str]) -> RunRequest | Algorithm | Topic:
    """What a command line asks for: a run, the help of an algorithm, or a topic."""
    words = [word for word in arguments if word not in _SWITCHES]
    if "--version" in arguments:
        return Topic.VERSION
    if words[:1] == ["list"]:
        return Topic.LIST
    if words[:1] in (["diagnostics"], ["caredistricts:diagnostics"]):
        return Topic.DIAGNOSTICS
    wants_help = "--help" in arguments or "-h" in arguments or words[:1] == ["help"]
    if words[:1] in (["run"], ["help"]):
        del words[0]
    if not words:
        return Topic.USAGE
    key = words[0].removeprefix("caredistricts:")
    if key not in ALGORITHMS:
        raise _unknown(tr("There is no algorithm called {id}.", id=key), key, ALGORITHMS)
    algorithm = ALGORITHMS[key]
    if wants_help:
        return algorithm
    values = _from_json() if words[1:] == ["-"] else _from_words(algorithm, words[1:])
    try:
        algorithm.checked(values)
    except InputError as error:
        raise UsageError(str(error)) from error
    for p in algorithm.parameters:
        if isinstance(p, Output) and not p.optional and not values.get(p.name):
            raise UsageError(tr("{name} ({label}) is needed.", name=p.name, label=tr(p.label)))
    return RunRequest(algorithm, values, "--keep-best" in arguments)


def _from_words(algorithm: Algorithm, words: list[str]) -> dict[str, Any]:
    declared = {parameter.name: parameter for parameter in algorithm.parameters}
    given: dict[str, list[str]] = {}
    for word in words:
        name, equals, value = word.removeprefix("--").partition("=")
        if not equals:
            raise UsageError(
                tr(
                    "{word} is not of the form NAME=VALUE. Put quotes around a value that has "
                    "spaces.",
                    word=word,
                )
            )
        name = name.upper()
        if name not in declared:
            text = tr("{id} has no parameter {name}.", id=algorithm.id, name=name)
            raise _unknown(text, name, declared)
        parameter = declared[name]
        is_list = isinstance(parameter, Matrix) or (
            isinstance(parameter, Field) and parameter.multiple
        )
        if name in given and not is_list:
            raise UsageError(tr("{name} is given twice.", name=name))
        given.setdefault(name, []).append(value)
    return {name: cells if len(cells) > 1 else cells[0] for name, cells in given.items()}


def _from_json() -> dict[str, Any]:
    try:
        return {**json.loads(sys.stdin.buffer.read())["inputs"]}
    except (ValueError, KeyError, TypeError) as error:
        example = '{"inputs": {"INPUT": "map.gpkg"}}'
        raise UsageError(
            tr("Standard input must hold JSON such as {example}.", example=example)
        ) from error


def _unknown(text: str, word: str, known: Iterable[str]) -> UsageError:
    close = get_close_matches(word, list(known), 1)
    hint = tr("Did you mean {name}?", name=close[0]) if close else tr("--help lists them.")
    return UsageError(f"{text} {hint}")
