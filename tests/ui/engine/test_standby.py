"""Which engine a job gets, and when engines end."""

import sys
import threading
from functools import partial
from pathlib import Path

import pytest

from care_districts.core.common import i18n
from care_districts.ui.engine import client
from care_districts.ui.engine.interpreter import Interpreter
from care_districts.ui.engine.process import Engine, NeverInstalledError
from care_districts.ui.engine.standby import Standby

REFUSED = {"kind": "draw"}  # as no plan is open


class Bench:
    def __init__(self):
        self.interpreter, self.started = Interpreter(Path(sys.executable)), []
        self.standby = Standby(self.find, self.start)

    def find(self):
        if self.interpreter is None:
            raise NeverInstalledError("none")
        return self.interpreter

    def start(self, interpreter):
        self.started.append(Engine(interpreter))
        return self.started[-1]

    def alive(self):
        return [engine.alive for engine in self.started]


@pytest.fixture
def bench():
    yield (bench := Bench())
    for engine in bench.started:
        engine.close()


def test_an_engine_that_is_expected_serves_one_job(bench):
    bench.standby.expect("design")
    with bench.standby.lend():
        assert bench.alive() == [True]
    assert bench.alive() == [False]


def test_a_kept_engine_outlasts_a_refusal_and_ends_on_release(bench):
    bench.standby.keep("neighbours")
    with pytest.raises(client.RequestError), bench.standby.lend() as engine:
        client.ask(engine, REFUSED, print, lambda: None)
    with bench.standby.lend():
        bench.standby.release()
        assert bench.alive() == [True]
    assert bench.alive() == [False]


def test_an_engine_that_still_owes_a_reply_is_replaced(bench):
    bench.standby.keep("design")
    with bench.standby.lend() as engine:
        engine.send(REFUSED)
    assert bench.alive() == [False, True]


def test_the_engine_of_a_long_job_is_replaced_to_free_its_memory(bench, monkeypatch):
    monkeypatch.setattr("care_districts.ui.engine.standby._LONG_JOB_SECONDS", 0)
    bench.standby.keep("design")
    with bench.standby.lend():
        assert bench.alive() == [True]
    assert bench.alive() == [False, True]


@pytest.mark.parametrize("change", ["crash", "upgrade", "language"])
def test_no_job_gets_an_engine_that_is_dead_or_out_of_date(bench, change, tmp_path, request):
    bench.standby.keep("design")
    if change == "crash":
        bench.started[0].close()
    elif change == "upgrade":
        bench.interpreter = bench.interpreter._replace(packages=tmp_path)
    else:
        request.addfinalizer(partial(i18n.use, i18n.locale_in_use()))
        i18n.use(i18n.Locale("fr"))
    with bench.standby.lend() as engine:
        assert engine is bench.started[1]
        assert not bench.started[0].alive


def test_jobs_at_one_time_have_an_engine_each_and_one_is_kept(bench):
    bench.standby.keep("design")
    with bench.standby.lend(), bench.standby.lend():
        assert bench.alive() == [True, True]
    assert bench.alive() == [False, True]


def test_a_run_waits_for_the_engine_of_a_check(bench):
    bench.standby.keep("design")
    check = bench.standby.lend(briefly=True)
    check.__enter__()
    threading.Timer(0.05, check.__exit__, (None, None, None)).start()
    with bench.standby.lend():
        assert bench.alive() == [True]


def test_only_a_job_is_told_that_there_is_no_engine(bench):
    bench.interpreter = None
    bench.standby.keep("design")
    with pytest.raises(NeverInstalledError):
        bench.standby.lend()
