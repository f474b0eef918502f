"""What each mechanism is worth: the default solver beside itself with that one taken out."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count, islice
from typing import Any
from unittest.mock import patch

from common import HARD_2002, load, main, mean, penalty, print_table, run, select
from rivals import plain_annealing, strategy_alone

import ucttp
from ucttp.construct import FirstTimetable
from ucttp.recipes import _melting, _strategies
from ucttp.recipes._strategies import Strategies
from ucttp.search import LocalSearch


def _overriding(owner: Any, name: str, **overrides: Any) -> Any:
    original = getattr(owner, name)
    return patch.object(owner, name, lambda *arguments, **settings: original(*arguments, **settings | overrides))


def _cooling_without_prices() -> Any:
    original = Strategies._cooling
    return patch.object(Strategies, "_cooling", lambda self, scan, heats, *_, **__: original(self, scan, heats))


def _deep_melt_instead_of(melt: str) -> Any:
    return patch.object(Strategies, melt, Strategies.deep_melt)


REMOVALS: dict[str, Callable[[], Any]] = {
    "pruning": partial(_overriding, _strategies, "Scan", prune=False),
    "picking by size": partial(_overriding, _strategies, "Scan", full_size=0),
    "prices": _cooling_without_prices,
    "impatience": partial(_overriding, _strategies, "Prices", impatience=0),
    "adaptation": partial(_overriding, _strategies, "Prices", adaptation=0),
    "Kempe chains": partial(_overriding, Strategies, "_cooling", kempe=0),
    "the hot melt": partial(_deep_melt_instead_of, "hot_melt"),
    "the shallow melt": partial(_deep_melt_instead_of, "shallow_melt"),
    "meetings": lambda: patch.object(_strategies, "TeamSearch", LocalSearch),
    "comparing melts": lambda: patch.object(_melting, "_are_alike", lambda solutions: False),
}


def _solve_without(mechanism: str, problem: ucttp.Problem, **options: Any) -> ucttp.Result:
    with REMOVALS[mechanism]():
        return ucttp.solve(problem, **options)


def without(*mechanisms: str) -> dict[str, Any]:
    return {f"without {mechanism}": partial(_solve_without, mechanism) for mechanism in mechanisms}


def compare(
    options: argparse.Namespace, names: Sequence[str], seconds: float, rivals: dict[str, Any], measure: str = "soft"
) -> None:
    solvers = {"default": "default", **rivals}
    experiment = run(options, f"mechanisms-{names[0]}", names, solvers, time_limit=seconds)
    rows = []
    for solver in solvers:
        values = {name: [r.breakdown[measure] for r in select(experiment, name, solver)] for name in names}
        cells = [", ".join(map(str, by_seed)) for by_seed in values.values()]
        rows.append([solver, *cells, mean(mean(by_seed) for by_seed in values.values())])
    print_table(f"{measure} after {seconds} s, by seed", ["solver", *names, "mean"], rows)


def annealing(options: argparse.Namespace) -> None:
    rivals = without("pruning", "picking by size", "impatience", "adaptation", "prices")
    compare(options, HARD_2002, 1.5, {**rivals, "plain annealing": plain_annealing})


def melting(options: argparse.Namespace) -> None:
    compare(options, ["comp-2007-2-2", "comp-2007-2-12"], 4, {"annealing alone": partial(strategy_alone, "annealing")})
    compare(options, ["comp-2007-2-23"], 20, without("the hot melt", "Kempe chains"))
    compare(options, ["hard01", "comp-2007-2-20"], 15, without("the shallow melt", "Kempe chains"))


def likeness(options: argparse.Namespace) -> None:
    compare(options, ["comp-2007-2-3", "comp-2007-2-4", "comp-2007-2-11"], 30, without("comparing melts"))


def healing(options: argparse.Namespace) -> None:
    """A melt that comes close is too rare to wait for, so both searches get the same few flawed timetables."""
    rows: list[list[object]] = []
    for name in ("comp-2007-2-3", "comp-2007-2-4"):
        problem = load(name)
        strategies = Strategies(problem, (), 0, None)
        melted = (
            ucttp.solve(problem, method=strategies.deep_melt(), iterations=700_000, seed=seed).best
            for seed in count(100)
        )
        flawed = (solution for solution in melted if not solution.cost.unplaced and 0 < solution.cost.soft < 160)
        for start in islice(flawed, 3):
            rows.append([name, start.cost.soft])
            for method in (strategies.heal(), strategies.polish()):
                solve = partial(ucttp.solve, problem, method=method, start=start, time_limit=1)
                rows[-1].append(", ".join(str(solve(seed=seed).cost.soft) for seed in options.seeds))
    print_table("Penalty after 1 s, by seed", ["instance", "after the melt", "healing", "a descent"], rows)


def meetings(options: argparse.Namespace) -> None:
    solvers = {"default": ucttp.solve, **without("meetings")}
    pairs = {name: partial(solver, workers=2) for name, solver in solvers.items()}
    experiment = run(options, "mechanisms-meetings", HARD_2002, pairs, time_limit=2, processes=1)
    rows = [[name, penalty(select(experiment, solver=name))] for name in pairs]
    print_table("Two workers for 2 s", ["solver", "mean penalty"], rows)
    print(experiment.compare(*pairs))


def placing(options: argparse.Namespace) -> None:
    compare(options, ["big_7", "big_19"], 2, {"FirstTimetable": FirstTimetable()}, "unplaced")


if __name__ == "__main__":
    main(__doc__, (annealing, melting, likeness, healing, meetings, placing))
