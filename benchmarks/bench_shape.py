"""What the dialog's weight of short borders buys and costs. Draws the plans to out/shape.png."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
from matplotlib.figure import Figure
from territories import ROOT, layer, problem_of

from care_districts.core.common.i18n import aligned
from care_districts.core.interface.model import USUAL_SHAPE
from care_districts.core.solvers.districting.score import Score
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.shared.options import Options, Solver


class Case(NamedTuple):
    """A map, and its number of districts."""

    name: str
    file: str
    layer: str
    load: str
    districts: int
    departement: str | None = None


CASES = (
    Case("Liège", "liege", "communes", "care_min", 8),
    Case("Belgium", "belgium", "municipalities", "pop_2023", 10),
    Case("Brussels", "belgium", "brussels_sectors", "pop_2024", 9),
    Case("Montréal", "montreal", "island_tracts", "pop_2016", 12),
    Case("Sherbrooke", "sherbrooke", "dissemination_areas", "pop_2021", 8),
    Case("Cali", "cali", "comunas", "care_min", 5),
    Case("Iowa", "us_counties", "ia_2010", "pop", 6),
    Case("Oklahoma", "us_counties", "ok_2010", "pop", 5),
    Case("Aveyron", "france", "communes", "population", 6, "12"),
    Case("Finistère", "france", "communes", "population", 8, "29"),
)


class Shaped(NamedTuple):
    """A plan, with its districts' polygons."""

    score: Score
    districts: Any

    @property
    def least_fill(self) -> float:
        """The least share of its convex hull that any district fills. A hook fills little."""
        return float((self.districts.area / self.districts.convex_hull.area).min())


def plans(case: Case, weight: float) -> list[Shaped]:
    """The default plan, and that with the weight."""
    units = gpd.GeoDataFrame(layer(case.file, case.layer))
    if case.departement:
        units = units[units["departement"] == case.departement]
    problem = problem_of(units, CARE_FIELD=case.load, DISTRICTS=case.districts)
    flat, shaped = units[["geometry"]].to_crs(units.estimate_utm_crs()).make_valid(), []
    for each in (problem, replace(problem, shape_weight=weight / 100)):
        found = solve(each, Options(Solver.SEARCH)).score
        by_row = found.plan[np.argsort(problem.units.rows)]
        shaped.append(Shaped(found, flat.to_frame("geometry").dissolve(by_row).geometry))
    return shaped


def draw(results: dict[Case, list[Shaped]]) -> None:
    """Each map's two plans, side by side."""
    figure = Figure(figsize=(16, 1.6 * len(results) + 1), layout="constrained")
    places = iter(figure.subplots(-(-len(results) // 2), 4).flat)
    for case, pair in results.items():
        for plan, title in zip(pair, (case.name, "with short borders"), strict=True):
            axes = plan.districts.plot(ax=next(places), cmap="tab20", edgecolor="black", lw=0.4)
            axes.set_title(title)
            axes.set_axis_off()
    (ROOT / "out").mkdir(exist_ok=True)
    figure.savefig(ROOT / "out" / "shape.png", dpi=90)


def main() -> None:
    """Print both changes for each map, and their means. An argument is another weight."""
    weight = float(sys.argv[1]) if sys.argv[1:] else USUAL_SHAPE
    results = {case: plans(case, weight) for case in CASES}
    changes, rows = [], []
    for case, (off, on) in results.items():
        ratios = (
            on.score.border_km / off.score.border_km,
            (on.score.spread / off.score.spread) ** 0.5,
        )
        changes.append(100 * (np.array(ratios) - 1))
        rows.append(
            [
                case.name,
                str(case.districts),
                *(f"{change:+.1f}" for change in changes[-1]),
                *(f"{100 * each.least_fill:.0f}" for each in (off, on)),
                "yes" if off.score.is_feasible and on.score.is_feasible else "no",
            ]
        )
    rows.append(["mean", "", *(f"{mean:+.1f}" for mean in np.mean(changes, axis=0)), "", "", ""])
    header = ["map", "districts", "borders %", "distance %", "least fill % off", "on", "both valid"]
    print(f"With SHAPE={weight:g}, against none\n{aligned(header, rows)}")
    draw(results)


if __name__ == "__main__":
    main()
