"""Spending a budget in attempts, whose lengths are in visits for each event."""

import math

from ucttp.run import Run
from ucttp.search._base import Search
from ucttp.search._parallel import SideBySide
from ucttp.solution import Solution


def visits_left(run: Run) -> float:
    """For each event; from the pace so far if the budget is time."""
    seconds, iterations = run._remaining()
    if iterations == math.inf:
        iterations = seconds * max(run.iterations, 1) / max(run.seconds, 1e-9)
    return iterations / run.problem.n_events


def attempt(search: Search, start: Solution, run: Run, *, share: float = 1, visits: float = math.inf) -> Solution:
    """Every worker searches for a share of what is left, or for so many visits if that is less."""
    if run.finished():
        return start
    share = min(share, visits / max(visits_left(run), 1))
    return SideBySide(search, as_team=True).improve(start.copy(), run.stage(share=share))
