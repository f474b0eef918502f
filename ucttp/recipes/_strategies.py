"""The default solver's strategies: a table of settings, and the public blocks that they are for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ucttp.acceptors import SimulatedAnnealing
from ucttp.construct import FirstTimetable, Greedy, Mending
from ucttp.neighborhoods import Insert, KempeChain, Relocate, Scan
from ucttp.plugin import Acceptor, Neighborhood
from ucttp.problem import Problem
from ucttp.search import LocalSearch, Phases, Prices, Scales, Search, scan_coverage


class Cooling(NamedTuple):
    """Heats and prices are multiples of `Scales`. The other names are those of `Prices`, `Scan` and `Portfolio`."""

    start: float
    end: float
    share_start: float
    share_end: float
    price: float
    per_student: float
    control: float
    adaptation: float
    closing: float
    focus: float
    kempe: float = 0  # the weight of Kempe chains
    shut: bool = False  # no event enters a day's last period before the closing
    ripe: float = 0
    sweep: bool = True
    unit: str = "event"  # of heat


# fmt: off
#                 heat          share out      prices      control adapt closing focus kempe
ANNEAL =  Cooling(0.1,   0.028, 0.06,  0.002,  0.12, 0.2,   80,    20,   0.87,   0.17, 0.06, unit="typical",
                  sweep=False)
DEEP =    Cooling(0.09,  0.05,  0.26,  0.075,  0.12, 0.29,  160,   3.6,  0.88,   0.15, 0,    shut=True, ripe=1600)
SHALLOW = Cooling(0.125, 0.036, 0.09,  0.003,  0.04, 0.26,  80,    11,   0.87,   0.12, 0.14)
HOT =     Cooling(0.34,  0.16,  0.14,  0.05,   0.15, 0.15,  120,   2,    0.85,   0.2,  2.5,  shut=True)
# fmt: on
LAYERS = (0.06, 0.12, 0.25, 0.45, 0.7)  # shares of the events, largest first


def growing(price: float, growth: float, fading: float, per_student: float = 0, rule_price: float = 0) -> Prices:
    """Whatever stays unplaced or broken grows dearer, until something else gives way."""
    steady = {"control": 0, "adaptation": 0, "decay": 0, "closing": 1, "rule_growth": growth, "event_growth": growth}
    return Prices(price=price, per_student=per_student, rule_price=rule_price or price, fading=fading, **steady)


def placers(problem: Problem) -> list[Search]:
    """They ignore the penalty. The first is quick where there is room to spare, and the second thorough where not."""
    each = 0.5 / max(1.0, problem.sizes.mean())
    cold, cooling = SimulatedAnnealing(start=0.12, end=0.12), SimulatedAnnealing(start=0.45, end=0.16, quench=0.1)
    pressing = growing(0.5, 0.5, 0.003, per_student=each, rule_price=1)
    closing = Prices(price=0.5, per_student=each, control=0, adaptation=0, closing=0.75, closing_rate=2, rule_price=1)
    return [
        LocalSearch([Scan(focus=0.6), Insert()], cold, weights=[1, 0.02], prices=pressing, ignore_penalty=True),
        LocalSearch(Scan(focus=0.3), cooling, prices=closing, ignore_penalty=True),
    ]


@dataclass
class Strategies:
    """Builds the searches that lower one problem's penalty."""

    problem: Problem
    scales: Scales
    extras: Sequence[Neighborhood] = ()
    extra_weight: float = 0
    acceptor: Acceptor | None = None

    def search(
        self, blocks: dict[Neighborhood, float], start: float, end: float, quench: float, prices: Prices | None = None
    ) -> Search:
        blocks = {block: weight for block, weight in blocks.items() if weight}
        cooling = self.acceptor or SimulatedAnnealing(start=max(start, end), end=end, quench=min(end, quench))
        weights = [*blocks.values(), *(self.extra_weight for _ in self.extras)]
        return LocalSearch([*blocks, *self.extras], cooling, weights=weights, prices=prices)

    def scan(self, sweep: bool = True, **settings: Any) -> dict[Neighborhood, float]:
        return {Scan(prune=True, sweep=sweep, **settings): 1, Relocate(focus=0): 1 - scan_coverage(self.problem)}

    def plain(self, start: float = 0.012, end: float = 0.005) -> Search:
        """Every event stays in. By default it is little more than a descent."""
        unit = self.scales.event
        return self.search(self.scan(), start * unit, end * unit, 0.002 * unit)

    def cooling(self, row: Cooling) -> Search:
        """Events leave at a price. Only `Insert` can bring back one that has two rivals in every timeslot."""
        heat, event = getattr(self.scales, row.unit), self.scales.event
        steering = ("share_start", "share_end", "control", "adaptation", "closing")
        settings = {name: getattr(row, name) for name in steering} | {"decay": 1, "closing_rate": 20}
        per_student = row.per_student * self.scales.student
        prices = Prices(price=row.price * event, per_student=per_student, rule_price=2 * event, **settings)
        blocks = self.scan(row.sweep, focus=row.focus, last_periods_from=row.closing * row.shut)
        blocks |= {KempeChain(): row.kempe, Insert(): 0.005}
        priced = self.search(blocks, row.start * heat, row.end * heat, row.end * heat / 2.3, prices)
        return Phases((priced, 1), (self.plain(), 0.005))

    def layers(self) -> Search:
        """Large events cannot move among small ones, so they are settled first, and hotter."""
        sizes = np.sort(self.problem.sizes)[::-1]
        phases: list[tuple[Search, float]] = []
        for least in sorted({int(sizes[int(share * len(sizes))]) for share in LAYERS} - {0}, reverse=True):
            heat, scan = 0.2 * least * self.scales.student, self.scan(focus=0, min_size=least)
            phases += [(Greedy(min_size=least, afresh=not phases), 0), (self.search(scan, heat, heat / 3, heat), 1)]
        return Phases(*phases, (FirstTimetable(), 0), (self.plain(0.035), 2))

    def relocating(self) -> list[Search]:
        """Heat alone opens the ways between timetables, unless hard rules or long events need prices to."""
        move, least = self.scales.move, self.scales.least
        cold = float(np.clip(0.14 * least, 0.002 * move, 0.025 * move))

        def cooling(start: float, prices: Prices | None = None) -> Search:
            relocate = Relocate(focus=0.03, course_rooms=0.05, sweep=prices is None)
            return self.search({relocate: 1}, start, cold, 0.1 * least, prices)

        anneal = cooling(0.15 * move, growing(1.5 * move, 0.3, 0.003, rule_price=0.8 * move))
        press = cooling(cold, growing(2 * move, 1, 0.0005))
        return [cooling(0.55 * move), Phases((anneal, 0.8), (press, 0.12), (Mending(), 0.064), (cooling(cold), 0.016))]
