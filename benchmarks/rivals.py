"""Simpler solvers to set beside the default one."""

import math
from typing import Any

import ucttp
from ucttp.acceptors import SimulatedAnnealing
from ucttp.neighborhoods import MoveEvent, SwapEvents
from ucttp.recipes._strategies import Strategies
from ucttp.search import LocalSearch

STRATEGIES = ("layering", "annealing", "melting")


def plain_annealing(problem: ucttp.Problem, **options: Any) -> ucttp.Result:
    size = float(problem.sizes.mean())
    cooling = SimulatedAnnealing(start=0.3 * size, end=0.005 * size)
    return ucttp.solve(
        problem, method=LocalSearch([MoveEvent(rematch=True), SwapEvents(rematch=True)], cooling), **options
    )


def strategy_alone(name: str, problem: ucttp.Problem, **options: Any) -> ucttp.Result:
    """One of the default solver's strategies for the whole budget, with no probe and no race."""
    strategies = Strategies(problem, (), 0, None)
    methods = strategies.layers(), strategies.anneal(math.inf), strategies.shallow_melt()
    return ucttp.solve(problem, method=methods[STRATEGIES.index(name)], **options)
