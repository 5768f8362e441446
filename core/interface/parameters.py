"""The kinds of parameter. Processing, the command and the reference are all built from these."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..common.errors import InputError, OutputError
from ..common.i18n import tr

Values = Mapping[str, Any]  # what an algorithm was given, by the names of its parameters
Listing = list[tuple["Parameter", Any]]


@dataclass(frozen=True)
class Parameter:
    """One input or output of an algorithm, with its words for people."""

    name: str
    label: str
    help: str
    default: Any = None
    optional: bool = False
    advanced: bool = False

    def checked(self, value: Any) -> Any:
        """`value` in its Python type, or the default where none was given."""
        if value is None or (isinstance(value, (str, list, tuple)) and len(value) == 0):
            if self.default is None and not self.optional:
                raise InputError(
                    tr("{name} ({label}) is needed.", name=self.name, label=tr(self.label))
                )
            return self.default
        return self._convert(value)

    def _convert(self, value: Any) -> Any:
        return value

    def _refuse(self, value: Any, expected: str) -> InputError:
        return InputError(
            tr(
                "{name} ({label}) is {value}, but must be {expected}.",
                name=self.name,
                label=tr(self.label),
                value=value,
                expected=expected,
            )
        )


@dataclass(frozen=True)
class Layer(Parameter):
    """A layer or a table.

    It reaches a job as a (Geo)DataFrame indexed by feature id, with its `Provenance`.

    `geometry` lists "polygon", "line" or "point"; left empty, any layer or table will do. Only
    the fields that a `Field` or `columns` names are passed on, unless `all_fields` is set, or
    the layer that `all_fields_with` names is given.

    Where a table will do, the engine reads a CSV file or a workbook itself.
    `columns` are names that its header is likely to have, which help to find it. The cells of a
    `confidential` one may be patients', so a first row that is not clearly a header is never shown.
    A table that is `located` reaches the job as points, if it has columns of coordinates.
    """

    geometry: tuple[str, ...] = ()
    all_fields: bool = False
    columns: tuple[str, ...] = ()
    confidential: bool = False
    all_fields_with: str = ""
    located: bool = False

    @property
    def takes_tables(self) -> bool:
        """Whether a table without geometry will do."""
        return not self.geometry or "table" in self.geometry


@dataclass(frozen=True)
class Field(Parameter):
    """The name of a field of `layer`, or of several."""

    layer: str = "INPUT"
    multiple: bool = False

    def _convert(self, value: Any) -> Any:
        if not self.multiple:
            return str(value)
        return value.split(";") if isinstance(value, str) else [str(name) for name in value]


@dataclass(frozen=True)
class Number(Parameter):
    """A number within limits."""

    minimum: float = 0
    maximum: float = 1e12
    whole: bool = False

    def _convert(self, value: Any) -> Any:
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not self.minimum <= number <= self.maximum:
            expected = tr("a number from {low:g} to {high:g}", low=self.minimum, high=self.maximum)
            raise self._refuse(value, expected)
        if self.whole and not number.is_integer():
            raise self._refuse(value, tr("a whole number"))
        return int(number) if self.whole else number


@dataclass(frozen=True)
class Flag(Parameter):
    """A choice of true or false."""

    def _convert(self, value: Any) -> Any:
        word = str(value).lower()
        if word not in ("true", "1", "yes", "false", "0", "no"):
            raise self._refuse(value, tr("true or false"))
        return word in ("true", "1", "yes")


@dataclass(frozen=True)
class Choice(Parameter):
    """One of several options, given by its number. Options are only ever added at the end."""

    options: tuple[str, ...] = ()
    as_buttons: bool = False  # a dialog then has all options in sight

    def _convert(self, value: Any) -> Any:
        word = str(int(value)) if isinstance(value, int) else str(value)
        if word not in map(str, range(len(self.options))):
            expected = tr("an option number from 0 to {last}", last=len(self.options) - 1)
            raise self._refuse(value, expected)
        return int(word)


@dataclass(frozen=True)
class Text(Parameter):
    """Free text."""

    def _convert(self, value: Any) -> Any:
        return str(value)


@dataclass(frozen=True)
class File(Parameter):
    """A path that the engine opens itself."""

    file_filter: str = ""

    def _convert(self, value: Any) -> Any:
        return str(value)


@dataclass(frozen=True)
class Matrix(Parameter):
    """A small table, given as one flat list of cells, as Processing does."""

    headers: tuple[str, ...] = ()

    def _convert(self, value: Any) -> Any:
        cells = value.split(",") if isinstance(value, str) else list(value)
        if all(isinstance(row, str) and row.count(",") == len(self.headers) - 1 for row in cells):
            cells = [row.split(",") for row in cells]  # the parameter was repeated for each row
        if all(isinstance(row, (list, tuple)) for row in cells):
            cells = [cell for row in cells for cell in row]
        if not any(cell not in (None, "") for cell in cells):
            return self.checked(None)
        if len(cells) % len(self.headers):
            expected = tr(
                "rows of {count} cells ({headers}), where an empty cell still has its comma",
                count=len(self.headers),
                headers=", ".join(map(tr, self.headers)),
            )
            raise self._refuse(value, expected)
        return cells


@dataclass(frozen=True)
class Output(Parameter):
    """A destination. The job learns only whether it is wanted; the caller does the writing."""

    def checked(self, value: Any) -> Any:
        """Whether the output is wanted. One that is not optional always is."""
        return bool(value) or not self.optional


@dataclass(frozen=True)
class LayerOutput(Output):
    """The destination of a layer.

    `geometry` is "polygon", "line", "point", "table", or "any" where it follows an input.
    """

    geometry: str = "polygon"
    by_default: bool = True


@dataclass(frozen=True)
class FileOutput(Output):
    """The destination of a file, such as a report. Some open only under their own `suffix`."""

    file_filter: str = "HTML files (*.html)"
    suffix: str = ""

    def path(self, text: str) -> Path:
        """The file that a user's destination stands for."""
        path = Path(text)
        if not self.suffix or path.suffix.lower() == self.suffix or path.is_dir():
            return path
        if not path.suffix:
            return path.with_suffix(self.suffix)
        raise OutputError(
            tr(
                "{name} is {path}, but must end in {suffix}.",
                name=self.name,
                path=path,
                suffix=self.suffix,
            )
        )


@dataclass(frozen=True)
class Returned:
    """A value that an algorithm returns beside its layers."""

    name: str
    label: str
    numeric: bool = True
    is_prose: bool = False  # it is in the user's language, so a plan's record leaves it out


@dataclass(frozen=True)
class Algorithm:
    """The declaration of a job, whose work is done in `core/jobs/<id>.py`.

    A job that only serves the dialogs is not `public`.
    One that `keeps_finished` still writes its outputs when it is cancelled, from the runs that
    had finished. One that has not answered after `seconds` is given up.
    """

    id: str
    title: str
    help: str
    parameters: tuple[Parameter, ...]
    returned: tuple[Returned, ...] = ()
    public: bool = True
    keeps_finished: bool = False
    seconds: float = math.inf

    def checked(self, given: Values) -> dict[str, Any]:
        """Check what was given, and fill in a value for every parameter."""
        unknown = sorted(set(given) - {parameter.name for parameter in self.parameters})
        if unknown:
            raise InputError(tr("{id} has no parameter {name}.", id=self.id, name=unknown[0]))
        return {p.name: p.checked(given.get(p.name)) for p in self.parameters}

    def paired(self, values: Values) -> Listing:
        """Each parameter with its value, for a report that lists the settings."""
        return [(parameter, values.get(parameter.name)) for parameter in self.parameters]

    def fields_named(self, layer: str, values: Values) -> list[str]:
        """The fields of one layer that `values` refer to."""
        names: list[str] = []
        for parameter in self.parameters:
            if isinstance(parameter, Field) and parameter.layer == layer:
                value = values.get(parameter.name) or []
                names += [value] if isinstance(value, str) else value
        return list(dict.fromkeys(names))
