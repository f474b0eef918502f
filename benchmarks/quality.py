"""The default solver's results, beside the published ones."""

import argparse
import json
from functools import partial

from common import FAMILIES, HARD_2002, ROOT, by_seed, load, main, mean, penalty, print_table, run, select

import ucttp
from ucttp.experiments import Experiment
from ucttp.stop import Feasible

DEFAULT = {"default": "default"}
_PLANTED = ((200, 6, 300), (1000, 30, 3000), (10_000, 300, 30_000))  # events, rooms, students


def families(options: argparse.Namespace) -> None:
    """Each of --families at each of --budgets."""
    for family in options.families:
        names = FAMILIES[family]
        runs = [run(options, f"{family}-{limit:g}s", names, DEFAULT, time_limit=limit) for limit in options.budgets]
        rows = [
            [row.instance, *(by_seed(select(each, row.instance)) for each in runs), row.published_mean]
            for row in runs[0].summary()
        ]
        published = None if any(row[-1] is None for row in rows) else mean(row[-1] for row in rows)
        rows.append(["mean", *(penalty(each.records) for each in runs), published])
        header = ["instance", *(f"{limit:g} s" for limit in options.budgets), "best published mean"]
        print_table(f"{family}: penalty by seed", header, rows)


def lewis_paechter(options: argparse.Namespace) -> None:
    names, limit = FAMILIES["lewis-paechter"], options.seconds or 190
    experiment = run(options, f"placing-{limit:g}s", names, DEFAULT, time_limit=limit, stop=Feasible())
    rows = [
        [
            row.instance,
            ", ".join(f"{r.breakdown['unplaced']} after {r.seconds:.1f} s" for r in select(experiment, row.instance)),
            row.published_mean,
        ]
        for row in experiment.summary()
    ]
    print_table("Unplaced events", ["instance", "by seed", "best published mean"], rows)


def planted(options: argparse.Namespace) -> None:
    """Each has a timetable with no penalty. Ours are compared with it by which events share a timeslot."""
    rows = []
    for events, rooms, students in _PLANTED:
        perfect = ucttp.generate(events=events, rooms=rooms, students=students)
        found = [ucttp.solve(perfect.problem, time_limit=options.seconds or 10, seed=s).best for s in options.seeds]
        together = perfect.slots[:, None] == perfect.slots
        kept = [
            ((each.slots[:, None] == each.slots)[together].sum() - events) / (together.sum() - events) for each in found
        ]
        columns = [each.cost.unplaced for each in found], [each.cost.soft for each in found], [f"{k:.0%}" for k in kept]
        rows.append([events, *(", ".join(map(str, column)) for column in columns)])
    print_table("Generated problems, by seed", ["events", "unplaced", "penalty", "planted pairs kept"], rows)


def workers(options: argparse.Namespace) -> None:
    limit, pair = options.seconds or 4, {"two": partial(ucttp.solve, workers=2)}
    two = run(options, f"two-workers-{limit:g}s", HARD_2002, pair, time_limit=limit, processes=1)
    one = run(options, f"one-worker-{limit:g}s", HARD_2002, DEFAULT, time_limit=1.7 * limit)
    rows: list[list[object]] = [[name, by_seed(select(two, name)), by_seed(select(one, name))] for name in HARD_2002]
    rows.append(["mean", penalty(two.records), penalty(one.records)])
    print_table("Penalty by seed", ["instance", f"two workers, {limit:g} s", f"one worker, {1.7 * limit:g} s"], rows)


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


if __name__ == "__main__":
    main(__doc__, (families, lewis_paechter, planted, workers, keep_best))
