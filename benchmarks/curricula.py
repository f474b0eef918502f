"""ITC-2007's curricula, beside the C++ yardstick. Every timetable is scored again by the independent scorer."""

import argparse
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import yardstick
from common import FAMILIES, by_seed, main, path_of, penalty, print_table, run, select

import ucttp
from ucttp.stop import Feasible

LARGE = ["DDS1", "DDS4", "DDS6", "erlangen2011_2", "erlangen2012_1", "UUMCAS_A131"]


def _yardstick(program: Path, problem: ucttp.Problem, *, seed: int, time_limit: float) -> ucttp.Solution:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "out.sol"
        subprocess.run(
            [program, path_of(problem.name), str(time_limit), str(seed), output], check=True, capture_output=True
        )
        return ucttp.io.read_solution(output, problem)


def _beside_the_yardstick(options: argparse.Namespace, title: str, names: list[str]) -> None:
    seconds = options.seconds or 60
    solvers = {"default": "default", "yardstick": partial(_yardstick, yardstick.build(options.results, "curricula"))}
    experiment = run(options, f"{title}-{seconds:g}s", names, solvers, time_limit=seconds)
    rows: list[list[object]] = [[name, *(by_seed(select(experiment, name, s)) for s in solvers)] for name in names]
    ours, theirs = (penalty(select(experiment, solver=solver)) for solver in solvers)
    print_table(f"Cost by seed, in {seconds:g} s", ["instance", *solvers], [*rows, ["mean", ours, theirs]])
    print(f"ratio of the means {ours / theirs:.3f}; {experiment.compare(*solvers)}")


def competition(options: argparse.Namespace) -> None:
    _beside_the_yardstick(options, "curricula", FAMILIES["curricula"])


def large(options: argparse.Namespace) -> None:
    first = run(options, "curricula-first", LARGE, {"ucttp": "default"}, time_limit=10, stop=Feasible())
    rows = [
        [name, ", ".join(f"{r.seconds:.2f}" if r.feasible else "none" for r in select(first, name))] for name in LARGE
    ]
    print_table("Seconds to a valid timetable, by seed", ["instance", "ucttp"], rows)
    _beside_the_yardstick(options, "large", LARGE)


if __name__ == "__main__":
    main(__doc__, (competition, large))
