"""Speed: the loop beside the yardstick, the deluge, plug-ins, threads and start-up."""

import argparse
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from time import perf_counter

import yardstick
from common import ITC_2002, load, main, print_table, run, select

import ucttp
from ucttp.acceptors import NonLinearGreatDeluge
from ucttp.neighborhoods import LeaveLastPeriod, MoveEvent, MovePenalisedEvent, SwapEvents
from ucttp.search import LocalSearch
from ucttp.stop import Feasible


def joined(values: list[float], digits: int = 2) -> str:
    return ", ".join(f"{value:.{digits}f}" for value in values)


def visits(options: argparse.Namespace) -> None:
    solvers = {
        "ucttp": yardstick.like_settings,
        "yardstick": partial(yardstick.anneal, yardstick.build(options.results)),
    }
    names = ["competition01", "competition05", "competition12"]
    experiment = run(options, "visits", names, solvers, time_limit=2, processes=1)
    rows = []
    for name in names:
        ours, theirs = (
            [r.iterations / r.seconds / 1e6 for r in select(experiment, name, solver)] for solver in solvers
        )
        rows.append([name, joined(ours), joined(theirs), f"{sum(ours) / sum(theirs):.2f}"])
    print_table("Million event visits a second, by seed", ["instance", "ucttp", "yardstick", "ratio"], rows)


def deluge(options: argparse.Namespace) -> None:
    rows = []
    for name, extra in (("N1-2-3", []), ("N1-2-3-5", [LeaveLastPeriod()])):
        method = LocalSearch([MoveEvent(), MovePenalisedEvent(), SwapEvents(), *extra], NonLinearGreatDeluge())
        runs = [
            ucttp.solve(load("competition01"), method=method, time_limit=1, seed=seed).statistics
            for seed in options.seeds
        ]
        rows.append(
            [name, joined([sum(counts.proposed for counts in s.moves.values()) / s.seconds / 1e6 for s in runs])]
        )
    print_table("Million feasible candidates a second in the deluge, competition01", ["neighborhoods", "by seed"], rows)


def _iterations(seed: int, seconds: float = 2) -> int:
    return ucttp.solve(load("competition01"), time_limit=seconds, seed=seed).statistics.iterations


def threads(options: argparse.Namespace) -> None:
    def two_at_once(pool: Executor, seed: int) -> int:
        return sum(pool.map(_iterations, [seed, seed]))

    rows = []
    with (
        ThreadPoolExecutor(2) as in_threads,
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as in_processes,
    ):
        for seed in options.seeds:
            alone = _iterations(seed)
            rows.append([seed, *(f"{two_at_once(pool, seed) / alone:.2f}" for pool in (in_threads, in_processes))])
    print_table("Iterations of two solves at once, relative to one", ["seed", "two threads", "two processes"], rows)


def _interrupt_delay(name: str, seed: int) -> float:
    sent = []
    signal.signal(signal.SIGINT, signal.default_int_handler)
    problem = load(name)
    threading.Timer(0.5, lambda: (sent.append(perf_counter()), signal.raise_signal(signal.SIGINT))).start()
    ucttp.solve(problem, time_limit=60, seed=seed)
    return perf_counter() - sent[0]


def latency(options: argparse.Namespace) -> None:
    code = "import time, numpy; began = time.perf_counter(); import ucttp; print(time.perf_counter() - began)"
    cached = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}  # as after an install; the first run fills the cache
    imports = [
        float(subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, env=cached).stdout)
        for _ in range(6)
    ]
    first = run(
        options, "first-timetable", ITC_2002, {"default": "default"}, time_limit=10, stop=Feasible(), processes=1
    )
    rows = [
        ["`import ucttp` after numpy, five times", imports[1:]],
        [
            "first complete timetable, slowest ITC-2002 instance",
            [max(r.seconds for r in first.records if r.seed == seed) for seed in options.seeds],
        ],
        *(
            [f"from Ctrl-C to the result, {name}", [_interrupt_delay(name, seed) for seed in options.seeds]]
            for name in ("competition01", "pur-s-93")
        ),
    ]
    print_table(
        "Latency", ["what", "milliseconds"], ([what, joined([1000 * s for s in seconds], 0)] for what, seconds in rows)
    )


if __name__ == "__main__":
    main(__doc__, (visits, deluge, threads, latency))
