"""Which melts the default solver runs, and for how long."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, cycle
from statistics import fmean

import numpy as np

from ucttp.recipes._attempts import attempt, visits_left
from ucttp.recipes._strategies import Strategies
from ucttp.run import Run
from ucttp.search._base import Search
from ucttp.solution import Solution

# Lengths are in visits for each event, and penalties in units for each event.
_FIRST_MELT = 3500
_HEAL = 1200
_TOO_SHORT_TO_RACE = 5000
_NEARLY_PERFECT = 0.006
_WORTH_HEALING = 0.012
_WITHIN_REACH = 0.05
_ALIKE = 0.12  # the share of attendances that two melts put in the same timeslot
_CLEAR_LEAD = 1.25  # short melts are noisy, so a smaller lead means nothing


def _heal(strategies: Strategies, solution: Solution, run: Run) -> None:
    misses = 0
    while misses < 3 and strategies.is_below(_WORTH_HEALING, solution) and not run.finished():
        healed = attempt(strategies.heal(), solution, run, visits=_HEAL)
        misses, solution = 0 if healed.cost < solution.cost else misses + 1, healed


def _take_turns(
    strategies: Strategies,
    melts: Sequence[Search],
    start: Solution,
    run: Run,
    *,
    growth: float,
    until: float,
    share: float,
) -> dict[Search, list[Solution]]:
    """Ever longer melts, each for at most a share of what is left, until all have run and up to some progress."""
    found: dict[Search, list[Solution]] = defaultdict(list)
    visits, turns = float(_FIRST_MELT), cycle(melts)
    while (len(found) < len(melts) or run.progress < until) and not run.finished():
        melt = next(turns)
        found[melt].append(attempt(melt, start, run, share=share, visits=visits))
        _heal(strategies, found[melt][-1], run)
        visits *= growth
    return found


def _are_alike(solutions: Sequence[Solution]) -> bool:
    """Independent melts agree only where they are all drawn towards one timetable."""
    shares = [np.average(a.slots == b.slots, weights=a.problem.sizes + 1) for a, b in combinations(solutions, 2)]
    return bool(shares) and fmean(shares) > _ALIKE


def _race(strategies: Strategies, start: Solution, run: Run) -> None:
    """Every kind gets short tries, which decide who has the rest of the budget."""
    deep, cold = strategies.deep_melt(), strategies.cold_melt()
    shallow, hot = strategies.shallow_melt(), strategies.hot_melt()
    found = _take_turns(strategies, [deep, shallow, hot, cold], start, run, growth=1.1, until=0.22, share=0.08)
    penalty = defaultdict(lambda: math.inf, {melt: fmean(s.cost.soft for s in found[melt]) for melt in found})
    improved = [solution for solutions in found.values() for solution in solutions if solution.cost < start.cost]
    if _CLEAR_LEAD * penalty[hot] < min(penalty[deep], penalty[cold], penalty[shallow]):
        attempt(hot, start, run, share=0.92)
    elif strategies.is_below(_WITHIN_REACH if _are_alike(improved) else _NEARLY_PERFECT, run.best):
        # A deep melt falls close to zero within moments or not at all, so several beat one.
        _take_turns(strategies, [deep, cold], start, run, growth=1.25, until=0.85, share=0.85)
    else:
        if penalty[shallow] < start.cost.soft:
            penalty[shallow] /= _CLEAR_LEAD
        attempt(min(deep, cold, shallow, key=penalty.__getitem__), start, run, share=0.94)


def melt_and_heal(strategies: Strategies, start: Solution, run: Run) -> None:
    if visits_left(run) < _TOO_SHORT_TO_RACE:
        attempt(strategies.deep_melt(), start, run, share=0.9)
    else:
        _race(strategies, start, run)
    while visits_left(run) > 2 * _HEAL and not run.finished():
        attempt(strategies.heal(), run.best, run, visits=_HEAL)
    attempt(strategies.heal(), run.best, run)
