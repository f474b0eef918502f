"""The default solver: which strategy gets how much of the budget."""

import math
from collections.abc import Sequence

from ucttp._checks import check_number
from ucttp.construct import FirstTimetable, Greedy
from ucttp.plugin import Acceptor, Neighborhood
from ucttp.recipes._strategies import Strategies
from ucttp.run import Run
from ucttp.search._base import Search, require
from ucttp.search._local import AcceptFunction, _as_acceptor
from ucttp.search._parallel import Independent
from ucttp.solution import Solution
from ucttp.stop import Feasible, Iterations

# Lengths are in visits for each event.
_FIRST_ROUND = 2000  # of a run without a budget
_FIRST_PLACEMENT = 1000
_QUICK_ATTEMPT = 1500
_SHORT_ATTEMPT = 5000
_TOO_SHORT_TO_ANNEAL = 30

_STIFF = 0.35  # melting is tried if this share of the timetable stands still in the probe
_UNEVEN = 0.8  # layering is tried from this coefficient of variation of the events' sizes


def _visits_left(run: Run) -> float:
    """For each event; from the pace so far if the budget is time."""
    seconds, iterations = run._remaining()
    if iterations == math.inf:
        iterations = seconds * max(run.iterations, 1) / max(run.seconds, 1e-9)
    return iterations / run.problem.n_events


def _attempt(search: Search, start: Solution, run: Run, *, share: float, visits: float = math.inf) -> Solution:
    """Every worker searches for a share of what is left, or for so many visits if that is less."""
    if run.finished():
        return start
    left = _visits_left(run)
    if left * share > visits and left < 2 * visits:  # what would remain is too little to use
        visits = left
    return Independent(search).improve(start.copy(), run.stage(share=min(share, visits / max(left, 1))))


def _place_every_event(strategies: Strategies, start: Solution, run: Run) -> None:
    run.report(start)
    _attempt(FirstTimetable(), start, run, share=0.05)
    visits = _FIRST_PLACEMENT
    while not run.finished():
        # A last attempt takes all that is left, as one long cooling beats two shorter ones.
        last = _visits_left(run) < 12 * visits
        _attempt(strategies.place(), run.best, run, share=1, visits=math.inf if last else visits)
        visits *= 3


def _race_melting(strategies: Strategies, run: Run) -> None:
    """Melting finds a near-perfect timetable quickly or not at all, so it gets many short attempts."""
    start, visits = run.best, float(_SHORT_ATTEMPT)
    annealed = _attempt(strategies.anneal(), start, run, share=0.1, visits=visits / 2)
    melts = strategies.melts()
    while not run.finished() and (run.progress < 0.4 or run.best.cost.soft < 0.7 * annealed.cost.soft):
        melted = _attempt(melts[0], start, run, share=1 if run.progress > 0.7 else 0.3, visits=visits)
        if melted.cost.soft < annealed.cost.soft:
            _attempt(strategies.heal(), melted, run, share=0.5, visits=visits / 2)
        melts, visits = [*melts[1:], melts[0]], visits * 1.15
    _attempt(strategies.anneal(), run.best, run, share=1)


def _lower_the_penalty(strategies: Strategies, run: Run) -> None:
    sizes, start = run.problem.sizes, run.best
    stillness = strategies.calibrate(start.copy(), run.stage(share=0.05))
    if _visits_left(run) < _TOO_SHORT_TO_ANNEAL and sizes.std() <= _UNEVEN * sizes.mean():
        return
    if sizes.std() > _UNEVEN * sizes.mean():
        rivals = [strategies.layers(), strategies.anneal()]
        winner = min(rivals, key=lambda rival: _attempt(rival, start, run, share=0.04).cost)
        _attempt(winner, start, run, share=1)
    elif stillness > _STIFF:
        _race_melting(strategies, run)
    else:
        _attempt(strategies.anneal(), start, run, share=0.02, visits=_QUICK_ATTEMPT)  # enough for an easy problem
        _attempt(strategies.anneal(), start, run, share=1)


class Default(Search):
    constructs = True
    _uses_workers = True

    def __init__(
        self, extra_neighborhoods: Sequence[Neighborhood], extra_weight: float, acceptor: Acceptor | None
    ) -> None:
        self.extra_neighborhoods, self.extra_weight, self.acceptor = (
            extra_neighborhoods,
            extra_weight,
            acceptor,
        )

    def improve(self, solution: Solution, run: Run) -> Solution:
        if run._rule_for_the_rest() is not None:
            solution = self._spend(solution, run.stage(share=1))
        visits = _FIRST_ROUND
        while not run.finished():  # no budget was given, or it was only one half of the stop rule
            solution = self._spend(solution, run.stage(Iterations(visits * run.problem.n_events)))
            visits *= 2
        return solution

    def _spend(self, solution: Solution, run: Run) -> Solution:
        strategies = Strategies(run.problem, self.extra_neighborhoods, self.extra_weight, self.acceptor)
        run.report(Greedy().improve(solution, run))
        _place_every_event(strategies, run.best, run.stage(Feasible(), share=0.75))
        if Feasible()(run):
            searching = run.stage(share=0.99)
            searching.report(run.best)
            _lower_the_penalty(strategies, searching)
        else:
            _attempt(strategies.anneal(), run.best, run, share=0.6)
            _attempt(strategies.polish(heat=4), run.best, run, share=0.9)
        _attempt(strategies.polish(), run.best, run, share=1)
        return run.best


def default(
    *,
    extra_neighborhoods: Sequence[Neighborhood] = (),
    extra_weight: float = 0.1,
    acceptor: Acceptor | AcceptFunction | None = None,
) -> Search:
    """Return the default solver, which `ucttp.solve` uses unless told otherwise.

    Parameters
    ----------
    extra_neighborhoods : sequence of Neighborhood
        Used beside its `Scan`, wherever it lowers the penalty.
    extra_weight : float
        How often each of them proposes, relative to the scan.
    acceptor : Acceptor or callable, optional
        Used instead of its simulated annealing, wherever it lowers the penalty.
    """
    return Default(
        tuple(require(neighborhood, Neighborhood) for neighborhood in extra_neighborhoods),
        check_number("extra_weight", extra_weight, above=True),
        None if acceptor is None else _as_acceptor(acceptor),
    )
