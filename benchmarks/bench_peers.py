"""Cut borders: the search beside METIS, KaHIP and GerryChain, all judged by the one scorer.

Writes the plot of quality against time to out/quality.png.
"""

from __future__ import annotations

import time
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from peers import Trace, kaffpa, metis, race, short_bursts
from territories import ROOT, layer, problem_of

from care_districts.core.common.i18n import aligned
from care_districts.core.solvers.districting.problem import Problem
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.search.budget import core_count
from care_districts.core.solvers.districting.solution import Watch
from care_districts.core.solvers.districting.solve import solve
from care_districts.core.solvers.districting.warm import warm
from care_districts.core.solvers.shared.options import Options, Solver

SEEDS = range(3)
COLOURS = {
    "Care Districts": "#0072b2",
    "METIS": "#d55e00",
    "KaHIP": "#cc79a7",
    "GerryChain": "#009e73",
}


class Case(NamedTuple):
    """A map, and what is asked of it. `tolerance` is in per cent."""

    name: str
    file: str
    layer: str
    load: str
    districts: int
    tolerance: float
    seconds: float
    region: str | None = None


CASES = (
    Case("Iowa", "us_counties", "ia_2010", "pop", 4, 0.5, 2),
    Case("Montréal", "montreal", "island_tracts", "pop_2016", 12, 2, 10),
    Case("France, region 44", "france", "communes", "population", 15, 2, 30, "44"),
    Case("France", "france", "communes", "population", 25, 2, 30),
    Case("Oklahoma", "us_counties", "ok_2010", "pop", 5, 0.5, 2),
    Case("Sherbrooke", "sherbrooke", "dissemination_areas", "pop_2021", 20, 5, 3),
    Case("Belgium", "belgium", "municipalities", "pop_2023", 10, 1, 3),
    Case("France, region 28", "france", "communes", "population", 16, 10, 5, "28"),
)
Curve = list[tuple[float, int]]


def problem_for(case: Case) -> Problem:
    """Fewest cut borders with no travel, which is all that the peers can do."""
    units = layer(case.file, case.layer)
    if case.region:
        units = units[units["region"].astype(str) == case.region]
    model = {"GOAL": 7, "TRAVEL": 0, "OVERSIZE": False, "TOLERANCE": case.tolerance}
    return problem_of(units, mainland=True, CARE_FIELD=case.load, DISTRICTS=case.districts, **model)


def ours(problem: Problem, seconds: float, seed: int) -> Trace:
    """The search's plans. As for the peers, only those in hand when the time is up count."""
    started, trace = time.monotonic(), []
    watch = Watch(improved=lambda _, plan, rank: trace.append((time.monotonic() - started, plan)))
    solve(problem, Options(Solver.SEARCH, seed, seconds), watch)
    return [(when, plan) for when, plan in trace if when <= seconds]


def valid_bests(problem: Problem, trace: Trace) -> Curve:
    """When each better valid plan was found, and its cut borders."""
    curve: Curve = []
    for when, plan in trace:
        checked = score(problem, plan)
        if checked.is_feasible and (not curve or checked.cut_borders < curve[-1][1]):
            curve.append((when, checked.cut_borders))
    return curve


def measure(problem: Problem, seconds: float) -> tuple[dict[str, list[Curve]], float]:
    """Each contender's curve for each seed, and the fewest cut borders of KaHIP, valid or not."""
    traces = {
        "Care Districts": [ours(problem, seconds, seed) for seed in SEEDS],
        "METIS": [race(metis, problem, seconds, seed, core_count()) for seed in SEEDS],
        "KaHIP": [race(kaffpa, problem, seconds, seed, core_count()) for seed in SEEDS],
        "GerryChain": [race(short_bursts, problem, seconds, seed, core_count()) for seed in SEEDS],
    }
    curves = {name: [valid_bests(problem, each) for each in runs] for name, runs in traces.items()}
    cuts = [score(problem, plan).cut_borders for run in traces["KaHIP"] for _, plan in run]
    return curves, min(cuts, default=np.inf)


def plot(results: dict[Case, dict[str, list[Curve]]]) -> None:
    """Draw every case's curves to out/quality.png."""
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    for axes, (case, curves) in zip(figure.subplots(2, 4).flat, results.items(), strict=True):
        for name, runs in curves.items():
            for curve in filter(None, runs):
                seconds, cuts = np.array([*curve, (case.seconds, curve[-1][1])]).T
                axes.step(seconds, cuts, where="post", color=COLOURS[name], lw=1.2, label=name)
        axes.set(title=f"{case.name}, {case.districts} districts", xscale="log")
        axes.title.set_fontsize(10)
    lines = {str(line.get_label()): line for axes in figure.axes for line in axes.lines}
    figure.legend(
        list(lines.values()), list(lines), loc="outside upper center", ncols=4, frameon=False
    )
    figure.supxlabel("seconds (one line a seed; no line, no valid plan)", fontsize=10)
    figure.supylabel("cut borders in the best valid plan", fontsize=10)
    (ROOT / "out").mkdir(exist_ok=True)
    figure.savefig(ROOT / "out" / "quality.png", dpi=90)


def main() -> None:
    """Race on every case, print the table and draw the plot."""
    warm()
    results, rows = {}, []
    for case in CASES:
        problem = problem_for(case)
        curves, of_any_kind = measure(problem, case.seconds)
        results[case] = curves
        finals = {name: [c[-1][1] if c else np.inf for c in runs] for name, runs in curves.items()}
        peer = min(finals["METIS"] + finals["KaHIP"] + finals["GerryChain"])
        rows.append(
            [
                case.name,
                *map(str, (len(problem.units), case.districts, case.tolerance, case.seconds)),
                *(
                    " ".join(f"{cut:.0f}" for cut in cuts).replace("inf", "-")
                    for cuts in finals.values()
                ),
                f"{max(finals['Care Districts']) / peer:.3f}" if peer < np.inf else "-",
                f"{of_any_kind:.0f}",
            ]
        )
    print(
        f"Cut borders for each of {len(SEEDS)} seeds, on {core_count()} cores; - is no valid plan"
    )
    header = ["map", "units", "districts", "tolerance %", "s", *COLOURS, "our worst / their best"]
    print(aligned([*header, "KaHIP, valid or not"], rows))
    plot(results)


if __name__ == "__main__":
    main()
