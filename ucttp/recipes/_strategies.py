"""The searches that the default solver chooses among, each made of public blocks."""

from collections.abc import Sequence

import numpy as np

from ucttp.acceptors import SimulatedAnnealing
from ucttp.construct import FirstTimetable, Greedy
from ucttp.cost import Penalties
from ucttp.neighborhoods import KempeChain, Scan
from ucttp.plugin import Acceptor, Neighborhood
from ucttp.problem import Problem
from ucttp.run import Run
from ucttp.search import LocalSearch, Prices, Search
from ucttp.solution import UNPLACED, Solution
from ucttp.stop import Feasible, Iterations

_PROBE_HEATS = (0.075, 0.1, 0.125)
_PROBE_VISITS = 80  # for each event
_FLOWING = 0.2  # the most of a timetable that may stand still during a probe
_FIXED = {"control": 0, "adaptation": 0, "closing": 1}
_MAX_UNIT = 1e9  # the highest price that Prices takes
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


def _units(problem: Problem) -> tuple[float, float]:
    """What the average event can do to the penalty: at most, and when its students' gains partly cancel."""
    # A cohort gains and loses as one, where as many individuals would average out.
    students, events = problem.enrolments.T
    spread = np.sqrt(np.bincount(events, problem.head_counts[students].astype(float) ** 2, problem.n_events))
    scale = _weight_scale(problem)
    calm = scale * max(1.0, 3.25 * float(spread.mean()))
    if problem.slot_penalties is not None:
        calm = max(calm, 3 * float(problem.slot_penalties.std(axis=1).mean()))
    return min(max(scale * float(problem.sizes.mean()), 0.92 * calm), _MAX_UNIT), min(calm, _MAX_UNIT)


class _Completed(Search):
    """A search with prices, whose last events are forced back in if the prices failed to do it."""

    def __init__(self, search: Search, polish: Search) -> None:
        self.search, self.polish = search, polish

    def improve(self, solution: Solution, run: Run) -> Solution:
        best = self.search.improve(solution, run.stage(share=0.99))
        last = self.polish.improve(FirstTimetable().improve(solution, run), run)
        return min(best, last, key=lambda found: found.cost)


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
        self.unit, self.calm_unit = _units(problem)
        self.per_student = self.unit / max(1.0, float(problem.sizes.mean()))

    def _cooling(
        self, scan: Scan, heats: tuple[float, float, float], prices: Prices | None = None, kempe: float = 0
    ) -> LocalSearch:
        start, end, quench = (heat * self.unit for heat in heats)
        weighted = [(scan, 1.0), (KempeChain(), kempe), *((extra, self.extra_weight) for extra in self.extras)]
        neighborhoods, weights = zip(*(pair for pair in weighted if pair[1]), strict=True)
        acceptor = self.acceptor or SimulatedAnnealing(start=start, end=end, quench=quench)
        return LocalSearch(neighborhoods, acceptor, weights=weights, prices=prices)

    def flowing_heat(self, solution: Solution, run: Run) -> float | None:
        """The first of a few heats at which the timetable flows, or None if it is too stiff for all."""
        window = Iterations(_PROBE_VISITS * self.problem.n_events)
        for heat in _PROBE_HEATS:
            steady = SimulatedAnnealing(start=heat * self.unit, end=heat * self.unit)
            prices = Prices(price=4 * heat * self.unit, per_student=1.3 * heat * self.per_student, **_FIXED)
            probe = LocalSearch(Scan(), steady, prices=prices, stop=window)
            if heat == _PROBE_HEATS[0]:
                probe.improve(solution, run)
            before = solution.slots.copy()
            probe.improve(solution, run)
            still = np.average((solution.slots == before) & (before != UNPLACED), weights=self.problem.sizes + 1)
            if still <= _FLOWING or run.finished():
                return heat
        return None

    def place(self) -> Search:
        """Ignores the penalty, and cools from where a tenth of the events are out until none is."""
        per_student = 0.5 / max(1.0, float(self.problem.sizes.mean()))
        prices = Prices(price=0.5, per_student=per_student, control=0, adaptation=0, closing=0.75, closing_rate=2)
        cooling = SimulatedAnnealing(start=0.45, end=0.16, quench=0.1)
        return LocalSearch(Scan(focus=0.3), cooling, prices=prices, ignore_penalty=True, stop=Feasible())

    def anneal(self, flowing_heat: float = 0, residual: float = 0) -> Search:
        """One slow cooling, with a few events out.

        Where a quick try left a high `residual` penalty for each event, it starts hotter, up to `flowing_heat`.
        """
        start = max(0.08 * self.calm_unit / self.unit, min(1.9 * residual / self.unit, 1.2 * flowing_heat))
        prices = Prices(
            price=0.2 * self.unit,
            per_student=0.2 * self.per_student,
            share_start=0.03,
            share_end=0.003,
            control=8,
            closing_rate=15,
        )
        return _Completed(self._cooling(Scan(focus=0.1), (start, start / 2.8, start / 6.7), prices), self.polish())

    def _melt(
        self, heats: tuple[float, float], shares: tuple[float, float], shut: bool, adaptation: float = 0
    ) -> Search:
        prices = Prices(
            closing_rate=25,
            price=0.1 * self.unit,
            per_student=0.3 * self.per_student,
            share_start=shares[0],
            share_end=shares[1],
            control=80,
            adaptation=adaptation,
            decay=3,
        )
        scan = Scan(focus=0.18, last_periods_from=prices.closing if shut else 0)
        return _Completed(self._cooling(scan, (*heats, 0.022), prices, kempe=0.1), self.polish())

    def melts(self) -> list[Search]:
        """Keep many events out, so that the rest can rearrange at a heat that would freeze them all.

        The last ends with few out, so it also does well where there is no near-perfect timetable to find.
        """
        return [
            self._melt((0.115, 0.055), (0.24, 0.1), shut=True),
            self._melt((0.085, 0.042), (0.25, 0.06), shut=False),
            self._melt((0.13, 0.06), (0.2, 0.008), shut=False, adaptation=30),
        ]

    def heal(self) -> Search:
        """Just too cool to melt a good timetable, but loose enough to mend its faults."""
        return self._melt((0.075, 0.045), (0.12, 0.03), shut=True)

    def layers(self) -> Search:
        """Large events cannot move among small ones, so they are settled first."""
        sizes = np.sort(self.problem.sizes)[::-1]
        stages: list[tuple[Search, Search]] = []
        for least in sorted({int(sizes[int(share * len(sizes))]) for share in _LAYERS} - {0}, reverse=True):
            heat = 0.2 * least * self.per_student / self.unit
            stages.append(
                (Greedy(min_size=least), self._cooling(Scan(focus=0, min_size=least), (heat, heat / 3, heat / 3)))
            )
        return _Layers([*stages, (FirstTimetable(), self._cooling(Scan(), (0.035, 0.005, 0.002)))])

    def polish(self, heat: float = 0.012) -> Search:
        """Little more than a descent, with every event staying in."""
        return self._cooling(Scan(), (heat, 0.007, 0.002))
