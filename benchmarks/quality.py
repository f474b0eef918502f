"""The default solver's results, beside the yardstick's and the published ones."""

import argparse
import json
from functools import partial

import yardstick
from common import HARD_2002, ITC_2002, ROOT, by_seed, load, main, mean, penalty, print_table, run, select
from rivals import STRATEGIES, plain_annealing, strategy_alone

import ucttp
from ucttp.construct import FirstTimetable
from ucttp.experiments import Experiment
from ucttp.stop import Feasible

REAL = ["car-s-91", "pur-s-93"]
DEFAULT = {"default": "default"}


def report(title: str, experiment: Experiment) -> None:
    rows = []
    for row in experiment.summary():
        records = select(experiment, row.instance)
        seconds = mean(record.seconds for record in records)
        rows.append(
            [row.instance, by_seed(records), penalty(records), row.published_mean, row.published_source, seconds]
        )
    rows.append(["mean", "", mean(row[2] for row in rows), mean(row[3] or 0 for row in rows), "", ""])
    print_table(title, ["instance", "by seed", "mean", "best published mean", "source", "seconds"], rows)


def itc2002_10s(options: argparse.Namespace) -> None:
    solvers = {**DEFAULT, "yardstick": partial(yardstick.anneal, yardstick.build(options.results))}
    experiment = run(options, "itc2002-10s", ITC_2002, solvers, time_limit=10)
    rows = [
        [
            name or "mean",
            *(
                c
                for s in solvers
                for r in [select(experiment, name, s)]
                for c in (by_seed(r) if name else "", penalty(r))
            ),
        ]
        for name in [*ITC_2002, None]
    ]
    print_table("ITC-2002, 10 s", ["instance", "ucttp by seed", "mean", "yardstick by seed", "mean"], rows)
    print(experiment.compare(*solvers))


def itc2002_60s(options: argparse.Namespace) -> None:
    report("ITC-2002, 60 s", run(options, "itc2002-60s", ITC_2002, DEFAULT, time_limit=60))


def itc2007_10s(options: argparse.Namespace) -> None:
    names = [f"comp-2007-2-{number}" for number in (*range(1, 17), 20, 23)]
    report("ITC-2007, 10 s", run(options, "itc2007-10s", names, DEFAULT, time_limit=10))


def itc2007_60s(options: argparse.Namespace) -> None:
    names = [f"comp-2007-2-{number}" for number in range(1, 17)]
    report("ITC-2007 1 to 16, 60 s", run(options, "itc2007-60s", names, DEFAULT, time_limit=60))


def hardest(options: argparse.Namespace) -> None:
    report("60 s", run(options, "hardest-60s", ["comp-2007-2-20", "comp-2007-2-23", "hard01"], DEFAULT, time_limit=60))
    report("0.5 s", run(options, "easy", ["easy01"], DEFAULT, time_limit=0.5))


def lewis_paechter(options: argparse.Namespace) -> None:
    rows = []
    for limit, names in (
        (10, ["small_9", "small_14", "med_7", "med_9", "med_16", "med_20"]),
        (190, ["big_6", "big_7", "big_17", "big_19"]),
    ):
        experiment = run(options, f"lewis-paechter-{limit}s", names, DEFAULT, time_limit=limit, stop=Feasible())
        for row in experiment.summary():
            records = select(experiment, row.instance)
            unplaced, seconds = (
                ", ".join(texts)
                for texts in zip(*((str(r.breakdown["unplaced"]), f"{r.seconds:.1f}") for r in records), strict=True)
            )
            rows.append([row.instance, limit, unplaced, row.unplaced, row.published_mean, seconds])
    print_table(
        "Unplaced events", ["instance", "limit (s)", "by seed", "mean", "best published mean", "seconds by seed"], rows
    )


def real(options: argparse.Namespace) -> None:
    """Every rival gets one short run, and the single strategy that did best goes on to all the long ones."""
    one_seed = options.seeds[:1]
    plain = {"plain annealing": plain_annealing}
    alone = {name: partial(strategy_alone, name) for name in STRATEGIES}
    first = run(options, "real-first", REAL, {"first": FirstTimetable()}, seeds=one_seed)
    short = run(options, "real-10s", REAL, DEFAULT | alone | plain, time_limit=10, seeds=one_seed)
    best = min(alone, key=lambda name: penalty(select(short, solver=name)))
    long = run(options, "real-60s", REAL, {**DEFAULT, best: alone[best]}, time_limit=60)
    long_plain = run(options, "real-60s-plain", REAL, plain, time_limit=60, seeds=one_seed)
    rows = [
        [
            name,
            solver,
            by_seed(select(first, name)),
            by_seed(select(short, name, solver)),
            by_seed(select(long, name, solver) + select(long_plain, name, solver)),
        ]
        for name in REAL
        for solver in (*DEFAULT, *alone, *plain)
    ]
    print_table("Real enrolments: penalty by seed", ["instance", "solver", "first timetable", "10 s", "60 s"], rows)


def workers(options: argparse.Namespace) -> None:
    two = run(options, "two-workers", HARD_2002, {"two": partial(ucttp.solve, workers=2)}, time_limit=4, processes=1)
    one = run(options, "one-worker", HARD_2002, DEFAULT, time_limit=6)
    rows: list[list[object]] = [[name, by_seed(select(two, name)), by_seed(select(one, name))] for name in HARD_2002]
    rows.append(["mean", penalty(two.records), penalty(one.records)])
    print_table("Penalty by seed", ["instance", "two workers, 4 s", "one worker, 6 s"], rows)


def budgets(options: argparse.Namespace) -> None:
    """Draws the manual's plot; the 10 s and 60 s points are the runs of the parts above."""
    import matplotlib.pyplot as plt

    points = {}
    for limit in (0.3, 1, 10, 60):
        experiment = run(options, f"itc2002-{limit}s", ITC_2002, DEFAULT, time_limit=limit)
        points[limit] = penalty(select(experiment, solver="default"))
    literature = mean(row.published_mean or 0 for row in experiment.summary())
    print_table("ITC-2002", ["seconds", "mean penalty"], points.items())
    figure, ax = plt.subplots(figsize=(6, 3.6), layout="constrained")
    ax.plot(points.keys(), points.values(), "o-", label="ucttp")
    ax.plot([190], [literature], "s", label="best published means (older machines)")
    ax.set(xscale="log", ylim=(0, None), xlabel="budget (seconds)", ylabel="mean penalty on ITC-2002")
    ax.legend()
    figure.savefig(ROOT / "docs" / "images" / "budgets.png", dpi=110)


def ten_minutes(options: argparse.Namespace) -> None:
    """One long run of each ITC-2002 instance whose best timetable so far is not perfect."""
    kept = json.loads((ROOT / "benchmarks" / "best.json").read_text())["solutions"]
    names = [name for name in ITC_2002 if kept[name]["soft"]]
    report("ITC-2002, 600 s", run(options, "itc2002-600s", names, DEFAULT, time_limit=600, seeds=options.seeds[:1]))


def keep_best(options: argparse.Namespace) -> None:
    """Updates best.json with any better timetable among the default solver's saved runs."""
    path = ROOT / "benchmarks" / "best.json"
    kept = json.loads(path.read_text())["solutions"] if path.exists() else {}
    for folder in options.results.glob("*/runs"):
        for r in select(Experiment.load(folder.parent), solver="default"):
            soft = r.solution(load(r.instance)).cost.soft if r.feasible and r.instance.startswith("comp") else None
            if soft is not None and soft < kept.get(r.instance, {"soft": soft + 1})["soft"]:
                kept[r.instance] = {
                    "soft": soft,
                    "seed": r.seed,
                    "time_limit": r.settings["time_limit"],
                    "slots": r.slots,
                    "rooms": r.rooms,
                }
    lines = ",\n".join(f'"{name}": {json.dumps(kept[name], separators=(",", ":"))}' for name in sorted(kept))
    path.write_text(f'{{"format": 1, "solutions": {{\n{lines}\n}}}}\n')
    print_table(
        "Best timetables",
        ["instance", "penalty", "seed", "seconds"],
        ([n, b["soft"], b["seed"], round(b["time_limit"])] for n, b in sorted(kept.items())),
    )


PARTS = (
    itc2002_10s,
    itc2002_60s,
    itc2007_10s,
    itc2007_60s,
    hardest,
    lewis_paechter,
    real,
    workers,
    budgets,
    ten_minutes,
    keep_best,
)

if __name__ == "__main__":
    main(__doc__, PARTS)
