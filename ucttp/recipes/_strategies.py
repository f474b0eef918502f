"""The searches that the default solver chooses among, each made of public blocks."""

from collections.abc import Sequence

import numpy as np

from ucttp.acceptors import SimulatedAnnealing
from ucttp.construct import FirstTimetable, Greedy
from ucttp.cost import Penalties
from ucttp.neighborhoods import Scan
from ucttp.plugin import Acceptor, Neighborhood
from ucttp.problem import Problem
from ucttp.run import Run
from ucttp.search import LocalSearch, Prices, Search
from ucttp.solution import UNPLACED, Solution
from ucttp.stop import Feasible, Iterations

_PROBE_HEAT = 0.075
_PROBE_VISITS = 80  # for each event
_FLUID = 0.12  # annealing starts where no more than this share of the timetable stands still
_LAYERS = (0.06, 0.12, 0.25, 0.45, 0.7)  # shares of the events, largest first


def _weight_scale(problem: Problem) -> float:
    """How strongly one class sways a student's penalty, relative to the competitions' constraints."""
    if problem.penalties == Penalties():
        return 1.0
    periods = max(problem.week.periods)
    patterns = np.random.default_rng(0).integers(2**periods, size=(2, 1000))
    days = patterns[0] & patterns[1] | patterns[0] & patterns[1] >> 1  # about three periods in eight are busy

    def sway(penalties: Penalties) -> float:
        table = penalties._tabulate(periods)[0]
        return float(sum(np.abs(table[days] - table[days ^ 1 << period]).mean() for period in range(periods)))

    return sway(problem.penalties) / sway(Penalties()) or 1.0


class _Completed(Search):
    """A search with prices, whose last events are forced back in if the prices failed to do it."""

    def __init__(self, search: Search, polish: Search) -> None:
        self.search, self.polish = search, polish

    def improve(self, solution: Solution, run: Run) -> Solution:
        # The start must not count as this attempt's outcome, or attempts could not be compared.
        self.search.improve(solution, run.stage(share=0.98))
        return self.polish.improve(FirstTimetable().improve(solution, run), run)


class _Layers(Search):
    """Anneals the largest events alone, then with ever smaller ones added at ever lower temperatures."""

    def __init__(self, stages: Sequence[tuple[Search, Search]]) -> None:
        self.stages = stages

    def improve(self, solution: Solution, run: Run) -> Solution:
        solution = Solution(run.problem)
        for done, (add, anneal) in enumerate(self.stages):
            left = len(self.stages) - done
            solution = anneal.improve(add.improve(solution, run), run.stage(share=1 / (left + 1) if left > 1 else 1))
        return solution


class Strategies:
    """Temperatures and prices are multiples of `unit`: what the average event can do to the penalty."""

    def __init__(
        self, problem: Problem, extras: Sequence[Neighborhood], extra_weight: float, acceptor: Acceptor | None
    ) -> None:
        self.problem, self.extras, self.extra_weight, self.acceptor = problem, extras, extra_weight, acceptor
        self.scale = _weight_scale(problem)
        self.unit = self.scale * max(1.0, float(problem.sizes.mean()))
        if problem.slot_penalties is not None:
            self.unit = max(self.unit, 3 * float(problem.slot_penalties.std(axis=1).mean()))
        self.heat = _PROBE_HEAT

    def _search(self, scan: Scan, start: float, end: float, quench: float, prices: Prices | None = None) -> LocalSearch:
        cooling = SimulatedAnnealing(start=start * self.unit, end=end * self.unit, quench=quench * self.unit)
        weights = [1.0] + [self.extra_weight] * len(self.extras)
        return LocalSearch([scan, *self.extras], self.acceptor or cooling, weights=weights, prices=prices)

    def calibrate(self, solution: Solution, run: Run) -> float:
        """Raise `heat` until the timetable flows. Returns the share that stood still at the lowest heat."""
        sizes = self.problem.sizes + 1
        stillness: list[float] = []
        for _ in range(5):
            temperature = self.heat * self.unit
            prices = Prices(
                price=4 * temperature,
                per_student=1.3 * self.heat * self.scale,
                control=0,
                adaptation=0,
                closing=1,
            )
            window = Iterations(_PROBE_VISITS * self.problem.n_events)
            probe = LocalSearch(
                Scan(), SimulatedAnnealing(start=temperature, end=temperature), prices=prices, stop=window
            )
            if not stillness:
                probe.improve(solution, run)
            before = solution.slots.copy()
            probe.improve(solution, run)
            if run.finished():
                break
            stillness.append(float(np.average((solution.slots == before) & (before != UNPLACED), weights=sizes)))
            if stillness[-1] <= _FLUID or self.heat > 0.17:
                break
            self.heat *= 1.35
        return stillness[0] if stillness else 0.0

    def place(self) -> Search:
        """Ignores the penalty, and cools from where a tenth of the events are out until none is."""
        per_student = 0.5 / max(1.0, float(self.problem.sizes.mean()))
        prices = Prices(price=0.5, per_student=per_student, control=0, adaptation=0, closing=0.75, closing_rate=2)
        cooling = SimulatedAnnealing(start=0.45, end=0.16, quench=0.1)
        return LocalSearch(Scan(focus=0.3), cooling, prices=prices, ignore_penalty=True, stop=Feasible())

    def anneal(self) -> Search:
        """One slow cooling, with a few events out."""
        start = 1.1 * self.heat
        end = max(0.034, start / 4)
        prices = Prices(price=0.3 * self.unit, per_student=0.1 * self.scale)
        return _Completed(self._search(Scan(focus=0.15), start, end, 0.45 * end, prices), self.polish())

    def _melt(self, start: float, end: float, shares: tuple[float, float], last_periods_from: float) -> Search:
        prices = Prices(
            price=0.1 * self.unit,
            per_student=0.3 * self.scale,
            share_start=shares[0],
            share_end=shares[1],
            control=100,
            adaptation=0,
        )
        return _Completed(
            self._search(Scan(focus=0.2, last_periods_from=last_periods_from), start, end, 0.02, prices),
            self.polish(),
        )

    def melts(self) -> list[Search]:
        """Keep many events out, so that the rest can rearrange at a temperature that would freeze them all."""
        return [
            self._melt(0.115, 0.055, (0.24, 0.11), 0.8),
            self._melt(0.08, 0.042, (0.27, 0.07), 0),
            self._melt(0.125, 0.065, (0.25, 0.03), 0),
        ]

    def heal(self) -> Search:
        """Just too cool to melt a good timetable, but loose enough to mend its faults."""
        return self._melt(0.07, 0.05, (0.1, 0.03), 0.8)

    def layers(self) -> Search:
        """Large events cannot move among small ones, so they are settled first."""
        sizes = np.sort(self.problem.sizes)[::-1]
        stages: list[tuple[Search, Search]] = []
        for least in sorted({int(sizes[int(share * len(sizes))]) for share in _LAYERS} - {0}, reverse=True):
            heat = 0.2 * least * self.scale / self.unit
            stages.append(
                (
                    Greedy(min_size=least),
                    self._search(Scan(focus=0, min_size=least), heat, heat / 3, heat / 3),
                )
            )
        return _Layers([*stages, (FirstTimetable(), self._search(Scan(), 0.035, 0.005, 0.002))])

    def polish(self, heat: float = 1) -> Search:
        """A descent, with every event staying in."""
        return self._search(Scan(), 0.015 * heat, 0.008, 0.002)
