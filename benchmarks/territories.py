"""The real territories that the benchmarks run on."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.problem.builder import read_inputs
from care_districts.core.inputs.problem.settings import ProblemSettings
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.interface import JOBS
from care_districts.core.jobs.values import checked
from care_districts.core.solvers.districting.problem import Problem, Units
from care_districts.core.solvers.shared.graphs import components

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"


def data_folder() -> Path:
    if not DATA.exists():
        print(f"The real territories are not in {DATA}, so this benchmark ends here.")
        raise SystemExit
    return DATA


def source(file: str, name: str) -> str:
    return f"{data_folder()}/{file}.gpkg|layername={name}"


@cache
def layer(file: str, name: str) -> pd.DataFrame:
    return open_frame(source(file, name))


def problem_of(frame: pd.DataFrame, *, mainland: bool = False, **given: Any) -> Problem:
    """The problem that `design` would solve; with `mainland`, on the largest connected part."""
    values = checked(JOBS["design"], {"INPUT": frame, "EMPTY_AS_ZERO": True, **given})
    case = read_inputs(ProblemSettings.of(values), Reporter()).case(values["DISTRICTS"])
    territory, problem = case.territory, case.problem
    if not mainland:
        return problem
    links = np.array([pair for pair, link in territory.links.items() if link.kind != "detached"])
    part = components(len(territory), links)
    kept = part == np.bincount(part).argmax()
    old = problem.units
    figures = (old.care_min, old.visits, old.area_km2, old.points)
    care, visits, area, points = (each[kept] for each in figures)
    inside = kept[old.links].all(axis=1)
    links, border_km = (kept.cumsum() - 1)[old.links[inside]], problem.border_km[inside]
    names = [name for name, keep in zip(old.names, kept, strict=True) if keep]
    units = Units(names, care, visits, area, points, links, old.rows[kept], border_km)
    return replace(problem, units=units)
