"""Values become typed settings at a job's door, and nothing below it looks one up by name."""

import ast
from dataclasses import fields
from enum import IntEnum
from importlib import import_module
from types import NoneType, UnionType
from typing import get_args, get_type_hints

import pandas as pd
import pytest

from care_districts.core.interface import ALGORITHMS, JOBS
from care_districts.core.interface import parameters as kinds
from care_districts.core.interface.settings import Settings
from care_districts.core.jobs.dispatch import job_of
from support import ROOT

USED_AT_THE_DOOR = {"PRESET", "NOTES", "DEMAND_SOURCE", "XY_COLUMNS", "XY_CRS"}
BELOW_THE_JOBS = [
    path for room in ("inputs", "solvers", "outputs") for path in ROOT.glob(f"core/{room}/**/*.py")
]


def is_settings(kind):
    return Settings in getattr(kind, "__mro__", ())


def leaves(settings):
    """The parameter and the type of each field, in all nested groups."""
    types = get_type_hints(settings)
    for field in fields(settings):
        kind = types[field.name]
        yield from leaves(kind) if is_settings(kind) else [(field.name.upper(), kind)]


def type_of(parameter):
    match parameter:
        case kinds.Layer():
            return pd.DataFrame
        case kinds.Output() | kinds.Flag():
            return bool
        case kinds.Number(whole=True) | kinds.Choice():
            return int
        case kinds.Number():
            return float
        case kinds.Field(multiple=True) | kinds.Matrix():
            return list
    return str


@pytest.mark.parametrize("key", ALGORITHMS)
def test_each_parameter_reaches_a_field_of_its_type(key):
    members = vars(import_module(job_of(key).__module__)).values()
    found = max((list(leaves(each)) for each in members if is_settings(each)), key=len)
    declared = {parameter.name: parameter for parameter in ALGORITHMS[key].parameters}
    always = {n for n, p in declared.items() if isinstance(p, kinds.Output) and not p.optional}
    assert declared.keys() - USED_AT_THE_DOOR - always - dict(found).keys() == set()
    for name, hint in found:
        if key in ("assign", "demand") and name == "INPUT":
            continue  # hexagons take its place before anything reads it
        if parameter := declared.get(name):
            kind, *rest = get_args(hint) if isinstance(hint, UnionType) else [hint]
            assert issubclass(getattr(kind, "__origin__", kind), type_of(parameter)), name
            assert rest == [NoneType] or not can_be_empty(parameter), name
            if isinstance(kind, type) and issubclass(kind, IntEnum):
                assert set(range(len(parameter.options))) <= set(kind), name


def can_be_empty(parameter):
    is_input = not isinstance(parameter, kinds.Output)
    return is_input and parameter.optional and parameter.default is None


@pytest.mark.parametrize("key", JOBS)
def test_each_job_is_run_by_the_module_of_its_name(key):
    assert job_of(key).__module__ == f"care_districts.core.jobs.{key}"


def test_no_parameter_is_looked_up_by_name_below_the_jobs():
    names = {parameter.name for job in JOBS.values() for parameter in job.parameters}
    lookups = []
    for path in BELOW_THE_JOBS:
        for node in ast.walk(ast.parse(path.read_bytes())):
            match node:
                case (
                    ast.Subscript(slice=ast.Constant(value=key), ctx=ast.Load())
                    | ast.Call(ast.Attribute(attr="get" | "pop"), [ast.Constant(value=key), *_])
                    | ast.Compare(ast.Constant(value=key), [ast.In() | ast.NotIn()])
                ) if key in names:
                    lookups.append(f"{path.relative_to(ROOT)}:{node.lineno} {key}")
                case ast.alias(name="Values"):
                    lookups.append(f"{path.relative_to(ROOT)} imports Values")
    assert BELOW_THE_JOBS
    assert lookups == []
