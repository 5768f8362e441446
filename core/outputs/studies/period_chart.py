"""The chart of each district's deviation from one period to the next."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from ...common.i18n import tr
from ...inputs.problem.case import Case
from ...solvers.districting.score import Score
from ...solvers.shared.arrays import Floats
from ..html.charts import Series, xy_chart

_MOST_LINES = 8
_LIMIT = "#1d2329"


def period_chart(
    case: Case, score: Score, deviation_pct: Floats, colours: Sequence[str], with_limits: bool
) -> Markup:
    """A line for each district, or for those that stray furthest, through the periods.

    `deviation_pct` has one row a period.
    """
    balanced = np.flatnonzero(~score.oversize)
    furthest = np.argsort(-np.abs(deviation_pct[:, balanced]).max(axis=0), kind="stable")
    title = tr("By district")
    if len(balanced) > _MOST_LINES:
        title = tr("{title}: the {count} furthest from the target", title=title, count=_MOST_LINES)
    periods = list(range(1, len(deviation_pct) + 1))
    series = [
        Series(case.roster.title(j), periods, deviation_pct[:, j].tolist(), colours[j])
        for j in np.sort(balanced[furthest[:_MOST_LINES]])
    ]
    if with_limits:
        ends, limit = [1, len(periods)], 100 * score.problem.tolerance
        series.append(Series(tr("Upper limit"), ends, [limit, limit], _LIMIT))
        series.append(Series(tr("Lower limit"), ends, [-limit, -limit], _LIMIT))
    return xy_chart(title, tr("Period"), tr("Deviation from target (%)"), series)
