"""A budget shared among searches by what they achieve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ucttp._support.checks import check_number
from ucttp.cost import Cost
from ucttp.run import Run
from ucttp.search._base import Search, require
from ucttp.search._parallel import run_as_team
from ucttp.solution import Solution
from ucttp.stop import Iterations, Stop, TimeLimit, as_rule

_MARGIN = 1.25  # short attempts are noisy, so a smaller lead settles nothing
_SECOND_CHANCE = 8  # how many times more work the leader does than a search that is further behind
_RACE = 0.25  # the share of the budget within which others get attempts; twice that for one that needs luck
_FAULT_CHARGE = 3  # for an event left out by a first attempt, in average events' parts of the starting penalty
_FIRST_SHARE = 0.05  # the most that a first attempt gets
_SLOW_GROWTH = 1.3
_TRIES = 4  # how many times more work a search gets in the race if it succeeds by luck
_DOUBT = 0.1  # an unripe attempt's penalty is multiplied by its share of the ripe length, to this power


@dataclass
class _Entrant:
    """Lengths are in visits for each event."""

    search: Search
    length: float  # of its next attempt
    ripe: float
    spent: float = 0
    pace: float = 0  # visits for each event in a second
    best: Cost | None = None
    scores: list[tuple[float, float]] = field(default_factory=list)  # after each attempt, with what was spent by then

    def work(self) -> float:
        """By the end of its next attempt. Repeated tries count for less."""
        total = self.spent + self.length
        return min(total, 2 * self.ripe + total / _TRIES) if self.ripe else total

    def score(self, within: float = math.inf) -> float:
        return next((score for spent, score in reversed(self.scores) if spent <= within), math.inf)


class Portfolio(Search):
    """Shares the budget among searches by what they achieve, in attempts that grow in length.

    Each search gets one short attempt, in the order given. Those within a quarter of the best penalty for as much
    work go on to longer ones, and the others get a tenth of the leader's work. That race ends within two fifths of
    the budget, and the leader has the rest. Every attempt starts from the timetable that the portfolio was given.
    Lengths are counted in iterations, so a slow machine or a short limit changes how many attempts there are, and not
    what they are, except that the last one takes all that is left.

    An attempt that leaves a few events out is judged by its penalty plus a charge, which grows with its length.
    From an incomplete timetable, attempts are judged by what they leave out or break.

    All the run's workers make each attempt. In a `LocalSearch` without a `stop`, or in the longest of `Phases` if it
    is one, they meet now and then, and all go on from the timetable of the one that is ahead.

    Parameters
    ----------
    searches : sequence of Search
        Each paces itself by the `Run` that it is given, and needs no stop of its own.
    first : float
        The length of a first attempt, in iterations for each event. It gets at most a tenth of the budget.
    growth : float
        How many times longer each attempt of a search is than its last.
    ripe : sequence of float, optional
        For each search, 0 or, if it succeeds or fails by luck, the length from which it can succeed. Its shorter
        attempts are judged leniently. Its longer ones grow only by 30%, because several beat one.
    stop : StopRule or callable, optional
        Ends this search earlier than the run it is part of.
    """

    _uses_workers = True

    def __init__(
        self,
        searches: Sequence[Search],
        *,
        first: float = 100,
        growth: float = 5,
        ripe: Sequence[float] | None = None,
        stop: Stop | None = None,
    ) -> None:
        if isinstance(searches, Search):
            raise TypeError("a Portfolio takes a sequence of searches: put this one in a list")
        self.searches = tuple(require(search, Search) for search in searches)
        if not self.searches:
            raise ValueError("a Portfolio needs at least one search")
        self.first = check_number("first", first, 0, 1e9, above=True)
        self.growth = check_number("growth", growth, 1, 1000)
        self.ripe = tuple(check_number("ripe", length) for length in ([0] * len(searches) if ripe is None else ripe))
        if len(self.ripe) != len(self.searches):
            raise ValueError(f"ripe needs one entry for each of the {len(self.searches)} searches")
        self.stop = None if stop is None else as_rule(stop)

    def _is_endless(self) -> bool:
        return self.stop is None

    def improve(self, solution: Solution, run: Run) -> Solution:
        whole = run.stage(self.stop)
        whole.report(solution)
        entrants = [_Entrant(search, self.first, ripe) for search, ripe in zip(self.searches, self.ripe, strict=True)]
        hurried = False
        for entrant in entrants:
            hurried = self._introduce(entrant, solution, whole, hurried)
        while not whole._is_over():
            entrant, length = self._next(entrants, whole)
            stage = whole.stage(_visits(length, whole)) if length < math.inf else whole.stage(share=1)
            self._attempt(entrant, solution, whole, stage)
        return whole.best

    def _introduce(self, entrant: _Entrant, start: Solution, run: Run, hurried: bool) -> bool:
        """Its first attempt. Once the clock has cut one short, they go by the clock. Returns whether it has."""
        seconds, iterations = run._remaining()
        if not hurried:
            length = _visits(min(entrant.length, _FIRST_SHARE * iterations / run.problem.n_events), run)
            watch = TimeLimit(2 * _FIRST_SHARE * seconds) if seconds < iterations == math.inf else length
            self._attempt(entrant, start, run, stage := run.stage(length | watch))
            hurried = watch(stage) and not length(stage)
        if hurried:
            entrant.spent, entrant.scores = 0, []
            self._attempt(entrant, start, run, run.stage(share=_FIRST_SHARE))
        return hurried

    def _next(self, entrants: list[_Entrant], run: Run) -> tuple[_Entrant, float]:
        """Whose turn it is, and for how long."""
        leader = min(entrants, key=_Entrant.score)
        due = [entrant for entrant in entrants if _is_in_the_race(entrant, entrants) and _fits(entrant, run)]
        if any(entrant is not leader for entrant in due):
            entrant = min(due, key=_Entrant.work)
            return entrant, entrant.length
        # What is left after a short attempt should still make a long one.
        enough = 2 if leader.ripe else 1 + self.growth**2
        return leader, leader.length if _left(leader, run) > enough * leader.length else math.inf

    def _attempt(self, entrant: _Entrant, start: Solution, run: Run, stage: Run) -> None:
        if run._is_over():
            return
        endings = run_as_team(entrant.search, start, stage)
        if not stage.iterations:  # or a budget of iterations would never be spent
            stage._advance(int(min(run.problem.n_events, stage._horizon())))
        visits, found = stage.iterations / run.problem.n_events, stage.best_cost or start.cost
        entrant.spent, entrant.pace = entrant.spent + visits, visits / max(stage.seconds, 1e-9)
        entrant.best = min(found, entrant.best or found)
        entrant.length = min(self.growth * visits, max(entrant.ripe or math.inf, _SLOW_GROWTH * visits))
        score = self._score(entrant, [entrant.best, *(ended.cost for ended in endings)], start)
        entrant.scores.append((entrant.spent, score * (visits / entrant.ripe) ** _DOUBT if visits < entrant.ripe else score))

    def _score(self, entrant: _Entrant, costs: list[Cost], start: Solution) -> float:
        def faults(cost: Cost) -> int:
            return max(0, cost.hard + cost.unplaced - start.problem._floor.unplaced)

        if faults(start.cost):
            return 1 + min(map(faults, costs))
        charge = _FAULT_CHARGE * (1 + start.cost.soft / start.problem.n_events) * max(1, entrant.spent / self.first)
        return 1 + min(cost.soft + charge * faults(cost) for cost in costs)


def _visits(length: float, run: Run) -> Iterations:
    return Iterations(max(1, math.ceil(min(length * run.problem.n_events, 2**60))))


def _left(entrant: _Entrant, run: Run) -> float:
    """The visits for each event that remain: at its own pace, if the budget is time."""
    seconds, iterations = run._remaining()
    return iterations / run.problem.n_events if iterations < math.inf else seconds * entrant.pace


def _fits(entrant: _Entrant, run: Run) -> bool:
    """Whether its next attempt would end within the part of the budget that is for the race."""
    return entrant.length * (1 - run.progress) <= (_RACE * (2 if entrant.ripe else 1) - run.progress) * _left(entrant, run)


def _is_in_the_race(entrant: _Entrant, entrants: list[_Entrant]) -> bool:
    best_for_as_much_work = min(rival.score(within=2 * min(entrant.spent, entrant.ripe or math.inf)) for rival in entrants)
    neglected = _SECOND_CHANCE * entrant.work() < max(rival.spent for rival in entrants)
    return entrant.score() <= _MARGIN * best_for_as_much_work or neglected
