"""Which of the search's plans are told."""

import numpy as np

from care_districts.core.common.reporter import Reporter
from care_districts.core.outputs import progress
from care_districts.core.solvers.districting.problem import Problem
from care_districts.core.solvers.districting.rank import Rank
from support.problems import row_of


def test_the_first_valid_plan_is_told_at_once_and_a_better_one_after_a_pause(monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_NEWS", 1e6)
    problem, news = Problem(row_of(1, 1, 1), 2), []
    watch = progress.watcher(Reporter(news.append))
    for miss, objective in ((0.2, 5), (0.1, 6), (0, 9), (0, 8), (0, 7)):
        watch.improved(problem, np.array([0, 0, 1]), Rank(0, miss, miss, objective, 0))
    watch.progress(0.1)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_NEWS", 0)
    watch.progress(0.2)
    watch.progress(0.3)
    assert [each["objective"] for each in news if each["kind"] == "best"] == [5, 9, 7]
