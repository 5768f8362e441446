"""METIS, KaHIP and GerryChain, given the same wall time and the same cores as the search."""

from __future__ import annotations

import multiprocessing
import queue
import random
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import gerrychain
import kahip
import networkx as nx
import numpy as np
import pymetis
from gerrychain.optimization import SingleMetricOptimizer
from gerrychain.proposals import build_recom_proposal_fn

from care_districts.core.solvers.districting.problem import Problem
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.shared.arrays import Ints
from care_districts.core.solvers.shared.graphs import adjacency

Trace = list[tuple[float, Ints]]  # seconds from the start, and the plan then in hand
Peer = Callable[[Problem, int], Iterator[Ints]]


def metis(problem: Problem, seed: int) -> Iterator[Ints]:
    """Contiguous k-way runs. METIS limits only the heavy side, so its limit is varied."""
    graph = adjacency(len(problem.units), problem.units.links)
    links = pymetis.CSRAdjacency(graph.indptr.astype(np.int64), graph.indices.astype(np.int64))
    loads, rng = np.round(problem.units.care_min).astype(np.int64), random.Random(seed)
    while True:
        allowed = max(1, round(1000 * problem.tolerance * rng.choice([0.25, 0.5, 0.75, 1])))
        options = pymetis.Options(contig=1, ufactor=allowed, seed=rng.randrange(2**31))
        found = pymetis.part_graph(
            problem.districts, links, vweights=loads, recursive=False, options=options
        )
        yield np.array(found.vertex_part)


def kaffpa(problem: Problem, seed: int) -> Iterator[Ints]:
    """KaHIP's strong preset. It too limits only the heavy side, and it may leave pieces."""
    graph = adjacency(len(problem.units), problem.units.links)
    loads, rng = np.round(problem.units.care_min).astype(int).tolist(), random.Random(seed)
    arrays = loads, graph.indptr.tolist(), [1] * graph.nnz, graph.indices.tolist()
    while True:
        allowed = problem.tolerance * rng.choice([0.25, 0.5, 0.75, 1])
        settings = problem.districts, allowed, True, rng.randrange(2**31), kahip.STRONG
        yield np.array(kahip.kaffpa(*arrays, *settings)[1])


def short_bursts(problem: Problem, seed: int) -> Iterator[Ints]:
    """GerryChain's optimiser, in bursts of five ReCom steps, begun again where it gives up."""
    warnings.simplefilter("ignore")
    network, rng = nx.empty_graph(len(problem.units)), random.Random(seed)
    network.add_edges_from(problem.units.links.tolist())
    nx.set_node_attributes(network, dict(enumerate(problem.units.care_min.tolist())), "load")
    target = problem.units.care_min.sum() / problem.districts
    while True:
        with suppress(RuntimeError, gerrychain.tree.BalanceError):
            graph = gerrychain.Graph.from_networkx(network.copy())
            tally = {"population": gerrychain.updaters.Tally("load")}
            start = gerrychain.Partition.from_random_assignment(
                graph, problem.districts, problem.tolerance, "load", tally, rng=rng
            )
            recom = build_recom_proposal_fn("load", target, problem.tolerance)
            optimiser = SingleMetricOptimizer(
                recom,
                [],
                start,
                lambda each: len(each["cut_edges"]),
                maximize=False,
                rng=rng,
            )
            least = np.inf
            for each in optimiser.short_bursts(5, 10**9):
                if len(each["cut_edges"]) < least:
                    least, plan = len(each["cut_edges"]), np.empty(len(network), dtype=np.int64)
                    assignment: Any = each.assignment
                    for node, district in assignment.items():
                        unit: Any = each.graph.original_nx_node_id_for_internal_node_id(node)
                        plan[unit] = district
                    yield plan


def race(peer: Peer, problem: Problem, seconds: float, seed: int, cores: int) -> Trace:
    """One process a core, each with its own seed, until the time is up."""
    context = multiprocessing.get_context("fork")  # libraries and the map are loaded already
    news, started, trace = context.Queue(), time.monotonic(), []
    workers = [
        context.Process(target=_work, args=(peer, problem, seed * cores + core, news))
        for core in range(cores)
    ]
    for worker in workers:
        worker.start()
    with suppress(queue.Empty):
        while (left := started + seconds - time.monotonic()) > 0:
            plan = news.get(timeout=left)
            trace.append((time.monotonic() - started, plan))
    for worker in workers:
        if worker.exitcode is not None:
            raise RuntimeError(f"{peer.__name__} ended early, so the race is void")
        worker.kill()
        worker.join()
    return trace


def _work(peer: Peer, problem: Problem, seed: int, news: Any) -> None:
    """Tell each better valid plan, and each that is better than any, valid or not."""
    least = least_valid = np.inf
    for plan in peer(problem, seed):
        checked = score(problem, plan)  # the cheapest figures first, to leave the peer its time
        cut = checked.cut_borders
        is_valid = cut < least_valid and not checked.tolerance_missed and not checked.breaches
        if is_valid or cut < least:
            least, least_valid = min(least, cut), cut if is_valid else least_valid
            news.put(plan)
