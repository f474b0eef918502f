"""One neighborhood, "move a random event to a free place", as a built-in and as plug-ins."""

import argparse
import importlib
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import perf_counter

import alns
import numpy as np
import pyximport
from common import load, main, mean, print_table
from numpy.typing import NDArray

import ucttp
from ucttp.acceptors import HillClimbing
from ucttp.construct import FirstTimetable
from ucttp.neighborhoods import MoveEvent
from ucttp.search import LocalSearch

SECONDS = 1.0


class SameMove(ucttp.Neighborhood):
    def propose(self, solution: ucttp.Solution, moves: ucttp.Moves, rng: ucttp.Random) -> None:
        for _ in range(100):
            event = rng.integers(solution.problem.n_events)
            if len(places := solution.free_places(event)):
                moves.add([(event, *rng.choice(places))])
                return


class Trivial(ucttp.Neighborhood):
    def propose(self, solution: ucttp.Solution, moves: ucttp.Moves, rng: ucttp.Random) -> None:
        moves.add([(rng.integers(400), rng.integers(45))])


class Batches(ucttp.Neighborhood):
    def propose(self, solution: ucttp.Solution, moves: ucttp.Moves, rng: ucttp.Random) -> None:
        moves.add_many(rng.numpy.integers((400, 45), size=(256, 2)))


def in_ucttp(neighborhood: ucttp.Neighborhood, start: ucttp.Solution, seed: int) -> float:
    method = LocalSearch(neighborhood, HillClimbing(strict=True))
    statistics = ucttp.solve(start.problem, method=method, start=start, time_limit=SECONDS, seed=seed).statistics
    return sum(counts.proposed for counts in statistics.moves.values()) / statistics.seconds


@dataclass
class AlnsState:
    """As the package's examples do it: an operator copies the state, and the objective scores it whole."""

    attends: NDArray[np.bool_]
    slots: NDArray[np.int32]
    rooms: NDArray[np.int32]
    busy: NDArray[np.bool_]
    removed: int = -1

    def objective(self) -> float:
        days = self.busy.reshape(-1, 9)
        return float(
            days[:, -1].sum() + (days[:, :-2] & days[:, 1:-1] & days[:, 2:]).sum() + (days.sum(axis=1) == 1).sum()
        )


def in_alns(start: ucttp.Solution, seed: int) -> float:
    problem = start.problem

    def remove(state: AlnsState, rng: np.random.Generator) -> AlnsState:
        event = int(rng.integers(problem.n_events))
        state = AlnsState(state.attends, state.slots.copy(), state.rooms.copy(), state.busy.copy(), event)
        state.busy[state.attends[event], state.slots[event]] = False
        return state

    def reinsert(state: AlnsState, rng: np.random.Generator) -> AlnsState:
        event, students = state.removed, state.attends[state.removed]
        free = ~state.busy[students].any(axis=0)[:, None] & problem.suitable_rooms[event]
        free[state.slots, state.rooms] = False
        if len(places := np.argwhere(free)):
            state.slots[event], state.rooms[event] = places[rng.integers(len(places))]
        state.busy[students, state.slots[event]] = True
        return state

    attends = np.zeros((problem.n_events, problem.n_students), bool)
    attends[tuple(problem.enrolments.T[::-1])] = True
    search = alns.ALNS(np.random.default_rng(seed))
    search.add_destroy_operator(remove)
    search.add_repair_operator(reinsert)
    state, began = (AlnsState(attends, start.slots.copy(), start.rooms.copy(), start.by_student() >= 0), perf_counter())
    result = search.iterate(
        state, alns.select.RandomSelect(1, 1), alns.accept.HillClimbing(), alns.stop.MaxRuntime(SECONDS)
    )
    return (len(result.statistics.objectives) - 1) / (perf_counter() - began)


def candidates(options: argparse.Namespace) -> None:
    sys.path.append(ucttp.get_include())  # where pyximport looks for plugin.pxd
    pyximport.install(language_level=3, build_dir=str(Path(options.results) / "build"))
    compiled = importlib.import_module("move_event").MoveEvent()
    start = ucttp.solve(load("competition01"), method=FirstTimetable(), seed=1).best
    ways: dict[str, Callable[[ucttp.Solution, int], float]] = {
        "built-in": partial(in_ucttp, MoveEvent()),
        "Cython plug-in": partial(in_ucttp, compiled),
        "Python plug-in": partial(in_ucttp, SameMove()),
        "`alns`, with a copied numpy state": in_alns,
        "Python, a trivial body": partial(in_ucttp, Trivial()),
        "Python, trivial, 256 to a batch": partial(in_ucttp, Batches()),
    }
    rates = np.array([[way(start, seed) for way in ways.values()] for seed in options.seeds]).T
    rows = [
        [name, ", ".join(f"{r / 1000:,.1f}" for r in row), f"{mean(row) / mean(rates[0]):.4f}"]
        for name, row in zip(ways, rates, strict=True)
    ]
    print_table("Candidates on competition01", ["neighborhood", "thousands a second, by seed", "relative"], rows)


if __name__ == "__main__":
    main(__doc__, [candidates])
