"""Memory, and large problems."""

import argparse
import multiprocessing
import re
import shutil
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from time import perf_counter

import numpy as np
import psutil
from common import load, main, path_of, print_table, run

import ucttp
from ucttp.stop import Feasible


def resident() -> float:
    return psutil.Process().memory_info().rss / 1e6


def _measure(source: Path, seconds: float) -> list[object]:
    began = perf_counter()
    problem = ucttp.read(source)
    reading = perf_counter() - began
    result = ucttp.solve(problem, time_limit=60, stop=Feasible(), seed=1)
    later = ucttp.solve(problem, start=result.best, time_limit=seconds, seed=1)
    peak = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6
    size = f"{problem.n_events:,} / {problem.n_students:,} / {problem.n_rooms}"
    return [
        source.stem,
        size,
        f"{reading:.2f}",
        f"{result.statistics.seconds:.2f}",
        result.cost.unplaced,
        f"{result.cost.soft:,}",
        f"{later.cost.soft:,}",
        round(peak),
    ]


def _tenfold(problem: ucttp.Problem) -> ucttp.Problem:
    """Ten copies of a term in shared rooms. One in twenty enrolments in a small event goes to another copy."""
    rng = np.random.default_rng(1)
    students, events = problem.enrolments.T
    # The same rotation in every copy keeps each event's size, and so its rooms.
    shift = rng.integers(1, 10, len(events)) * (rng.random(len(events)) < 0.05) * (problem.sizes[events] < 100)
    pairs = [
        np.column_stack([students + copy * problem.n_students, events + (copy + shift) % 10 * problem.n_events])
        for copy in range(10)
    ]
    capacities = np.tile(problem.capacities, 10)
    return ucttp.Problem(events=10 * problem.n_events, capacities=capacities, enrolments=np.concatenate(pairs))


def sizes(options: argparse.Namespace) -> None:
    """Each problem in a fresh process, whose peak includes Python and numpy. Linux only."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        ucttp.io.write_problem(_tenfold(load("pur-s-93")), Path(folder) / "tenfold")
        for source in (*map(path_of, ("competition01", "comp-2007-2-23", "pur-s-93")), Path(folder) / "tenfold"):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                rows.append(pool.submit(_measure, source, 5).result())
    header = [
        "problem",
        "events / students / rooms",
        "reading (s)",
        "first timetable (s)",
        "unplaced",
        "its penalty",
        "5 s later",
        "peak (MB)",
    ]
    print_table("Size", header, rows)


def page(options: argparse.Namespace) -> None:
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder) / "page.html"
        ucttp.solve(load("pur-s-93"), stop=Feasible(), seed=1).best.write(path)
        browser, times = playwright.chromium.launch(executable_path=shutil.which("chromium")), []
        for _ in range(3):
            tab, began = browser.new_page(), perf_counter()
            tab.goto(path.as_uri())
            tab.wait_for_selector("#week .event")
            times.append(f"{perf_counter() - began:.2f}")
        print(
            f"The page of pur-s-93 ({path.stat().st_size / 1e6:.1f} MB) shows its first week after {', '.join(times)} s"
        )


def many_solves(options: argparse.Namespace) -> None:
    readings = []
    for seed in range(1, 1001):
        ucttp.solve(load("competition01").replace(), iterations=3000, seed=seed)
        if seed % 200 == 0 or seed == 10:
            readings.append([seed, resident()])
    print_table("Memory over short solves", ["solves", "resident (MB)"], readings)


def _watched(problem: ucttp.Problem, *, seed: int, time_limit: float) -> ucttp.Result:
    readings = []
    result = ucttp.solve(
        problem,
        seed=seed,
        time_limit=time_limit,
        on_progress=lambda run: readings.append([round(run.seconds), resident()]),
        progress_interval=59.9,
    )
    print_table(f"Memory over one run on {problem.name}", ["seconds", "resident (MB)"], readings)
    return result


def long_solve(options: argparse.Namespace) -> None:
    run(
        options,
        "long-solve",
        ["competition12"],
        {"default": _watched},
        time_limit=600,
        seeds=options.seeds[:1],
        processes=1,
    )


if __name__ == "__main__":
    main(__doc__, (sizes, page, many_solves, long_solve))
