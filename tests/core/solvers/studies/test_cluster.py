"""Studies on a real Dask cluster, which these tests start on loopback."""

import os
import signal
import socket
import sys
import threading
import time

import pytest
from distributed import Client, LocalCluster

from care_districts.core.common.errors import CareDistrictsError, EngineError, InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.solvers.shared.options import Options
from care_districts.core.solvers.studies import cluster as on_cluster
from care_districts.core.solvers.studies.runs import Solve
from care_districts.core.solvers.studies.serialisation import packed, unpacked
from support.maps import Run
from support.problems import RULES, random_problem
from support.studies import study, uneven, usual


def on_loopback(workers):
    return LocalCluster(
        host="127.0.0.1",
        n_workers=workers,
        threads_per_worker=1,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


@pytest.fixture(scope="module")
def client():
    with on_loopback(2) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


def busy_workers(client):
    running = client.run(lambda dask_worker: len(dask_worker.active_keys))
    return [worker for worker, count in running.items() if count]


def until(condition):
    deadline = time.monotonic() + 120
    while not (answer := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return answer


@pytest.mark.parametrize(
    ("algorithm", "values"),
    [
        ("tradeoff", {"TRAVEL": 3, "ALLOWANCES": "0,10,30"}),
        ("years", {"CARE_FIELDS": ["load", "later"]}),
        ("stress", {"DRAWS": 3, "SOLVED_DRAWS": 3}),
    ],
)
def test_a_cluster_gives_the_same_results(client, algorithm, values):
    units = uneven(4, 3, plan=[1, 1, 2, 2] * 3, later=range(50, 62))
    remote = study(algorithm, units, SCHEDULER=client.scheduler.address, **values).result
    local = study(algorithm, units, **values).result
    assert (remote.layers, remote.values) == (local.layers, local.values)


def test_days_are_routed_on_a_cluster_but_never_those_of_patients(client):
    units, address = uneven(4, 3, plan=[1, 1, 2, 2] * 3), client.scheduler.address
    values = {"INPUT": units, "CARE_FIELD": "load", "DISTRICT_FIELD": "plan", "ROUTED_DAYS": 2}

    def routed(**more):
        """The run, and whether the cluster had a task from it."""
        before = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
        run = Run("rounds", **values, OUTPUT_ROUTES=True, **more)
        return run, client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > before

    remote, was_sent = routed(SCHEDULER=address)
    assert was_sent
    assert remote.result.layers == routed()[0].result.layers
    private, was_sent = routed(SCHEDULER=address, PATIENTS=units.set_geometry(units.centroid))
    assert not was_sent
    assert "The cluster was not used" in private.warnings


def test_a_stop_reaches_the_workers(client):
    reporter = Reporter()
    endless = {"MIN_DISTRICTS": 3, "TIME_LIMIT": 1e5, "SCHEDULER": client.scheduler.address}
    threading.Thread(
        target=lambda: until(lambda: busy_workers(client)) and reporter.stop.set()
    ).start()
    with pytest.raises(CareDistrictsError, match="Stopped before any run"):
        run_job("counts", usual("counts", uneven(8, 6)) | endless, reporter)
    until(lambda: not busy_workers(client))


def test_a_study_finishes_though_a_worker_is_killed(client):
    units, values = (
        uneven(8, 6),
        {"MIN_DISTRICTS": 2, "MAX_DISTRICTS": 7, "SOLVER": 1, "EFFORT": 0.1},
    )
    processes, killed = client.run(os.getpid), []

    def kill():
        killed.append(until(lambda: busy_workers(client))[0])
        os.kill(processes[killed[0]], signal.SIGKILL)

    killer = threading.Thread(target=kill)
    killer.start()
    remote = study("counts", units, SCHEDULER=client.scheduler.address, **values).result
    killer.join()
    assert killed[0] not in client.nthreads()
    assert remote.values["UNFINISHED"] == 0
    assert remote.layers == study("counts", units, **values).result.layers


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(on_cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at {address}"):
            study("counts", uneven(), SCHEDULER=address)


def test_a_cluster_with_no_workers_is_not_waited_on_for_ever(monkeypatch):
    monkeypatch.setattr(on_cluster, "WORKERLESS_SECONDS", 0.2)
    with on_loopback(0) as cluster, pytest.raises(EngineError, match="has no workers"):
        study("counts", uneven(), SCHEDULER=cluster.scheduler_address)


def test_without_dask_the_error_gives_the_way_out(client, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(EngineError, match="pip install distributed"):
        study("counts", uneven(), SCHEDULER=client.scheduler.address)


@pytest.mark.parametrize("rule", RULES)
def test_a_run_survives_the_trip_as_plain_data(rule):
    problem = random_problem(1, 9, 3, 1, 2, rule).but()
    run, stop = Solve(problem, Options(effort=0.01)), threading.Event()
    there = unpacked(packed(run))
    assert packed(there.perform(stop)) == packed(run.perform(stop))
    with pytest.raises(EngineError, match="different versions"):
        unpacked(packed(run).replace(b'"version": "', b'"version": "9', 1))
