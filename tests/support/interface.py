"""The public interface as one fact a line. `make generated` runs this to record new facts.

It only ever adds. Scripts and saved models depend on each line, so none may go or change.
"""

import inspect
from functools import cache

import care_districts
from care_districts.core.interface import ALGORITHMS
from care_districts.core.interface import parameters as kinds
from care_districts.core.interface.atlas import ATLAS
from care_districts.core.interface.installation import MAINTENANCE
from support import ROOT
from support.examples import examples

RECORD = ROOT / "tests" / "core" / "public_interface.txt"


def recorded():
    """The facts that earlier versions have promised."""
    return set(RECORD.read_text(encoding="utf-8").splitlines())


@cache
def facts():
    """The facts of the code as it is, for which every algorithm is run once."""
    return {*_declared(), *_produced(), *_python()}


def _declared():
    for key, algorithm in (ALGORITHMS | MAINTENANCE | {ATLAS.id: ATLAS}).items():
        for p in algorithm.parameters:
            need = "optional" if p.optional else "required"
            default = need if p.default is None else f"default {_number(p.default)}"
            yield f"{key} takes {p.name}: {type(p).__name__}, {default}"
            for number, option in enumerate(getattr(p, "options", ())):
                yield f"{key} takes {p.name}={number}: {option}"
            if isinstance(p, kinds.Field):
                yield f"{key} takes {p.name} from {p.layer}: {'several' if p.multiple else 'one'}"
            if isinstance(p, kinds.Matrix):
                yield f"{key} takes {p.name} in rows of {len(p.headers)}"
        for value in algorithm.returned:
            yield f"{key} returns {value.name}: {'number' if value.numeric else 'text'}"


def _number(value):
    return float(value) if type(value) is int else value


def _produced():
    for key, algorithm in ALGORITHMS.items():
        wanted = {p.name: True for p in algorithm.parameters if isinstance(p, kinds.Output)}
        outcome = getattr(care_districts, key)(
            **{name.lower(): value for name, value in (examples()[key] | wanted).items()}
        )
        yield from (f"{key} gives the value {name}" for name in outcome.values)
        yield from (f"{key} gives the file {name}" for name in outcome.files)
        for name, layer in outcome._result_frames.items():
            for column in layer.output.columns:
                yield f"{key} gives {name}.{column.name}: {column.kind}"
        yield f"python {key}() gives {type(outcome).__name__}"
        for name in dir(outcome):
            if not name.startswith("_"):
                yield f"python {type(outcome).__name__}.{name}"


def _python():
    errors = ("CareDistrictsError", "InputError", "OutputError")
    for name in errors:
        yield f"python {name} is {getattr(care_districts, name).__base__.__name__}"
    for key in ALGORITHMS:
        first, *others = inspect.signature(getattr(care_districts, key)).parameters
        yield f"python {key}() takes first {first}"
        assert others[:-1] == [p.name.lower() for p in ALGORITHMS[key].parameters[1:]]
    for function in (care_districts.run, care_districts.Outcome.plot, care_districts.Plan.plot):
        for p in inspect.signature(function).parameters.values():
            default = "" if p.default is p.empty else f", default {p.default}"
            yield f"python {function.__qualname__}() takes {p.name}: {p.kind.description}{default}"


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | facts())), "utf-8")
