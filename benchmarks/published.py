"""The tables and figures of Verhees (2012), made again at equal work."""

import argparse
from typing import Any

from common import ITC_2002, ROOT, load, main, mean, penalty, print_table, published, run, select

import ucttp
from ucttp.acceptors import NonLinearGreatDeluge
from ucttp.evolution import Population, ReplaceWorst
from ucttp.experiments import Record
from ucttp.neighborhoods import LeaveLastPeriod, MoveEvent, MovePenalisedEvent, SwapEvents, SwapTimeslots
from ucttp.recipes import verhees, verhees_constructor
from ucttp.search import Chain, LocalSearch
from ucttp.stop import Generations, Iterations

MEDIUM, HARD = "competition01", "competition04"
NEIGHBORHOODS = {"1": MoveEvent, "2": MovePenalisedEvent, "3": SwapEvents, "4": SwapTimeslots, "5": LeaveLastPeriod}
SELECTIONS = 18_000  # 100 s at the 180 a second of section 8.1.1
GENERATIONS = 100  # about what 636 s allowed

# The paper's figures, on the medium and on the hard instance: minimum / maximum / mean.
TABLES_2_TO_7 = {
    "CH1": ("1 / 20 / 6", "19 / 104 / 70"),
    "CH2": ("0 / 19 / 8", "20 / 106 / 72"),
    "CH3": ("1 / 21 / 7", "17 / 95 / 64"),
    "CH4": ("4 / 42 / 21", "39 / 136 / 87"),
    "CH5": ("2 / 21 / 9", "33 / 112 / 71"),
    "CH6": ("2 / 53 / 25", "44 / 136 / 88"),
    "CH7": ("1 / 3 / 2", "0 / 8 / 3"),
    "CH8": ("0 / 0 / 0", "18 / 18 / 18"),
    "CH9": ("0 / 0 / 0", "0 / 0 / 0"),
}
TABLES_8_AND_9 = {
    "IH1": ("25 / 28 / 26", "fails"),
    "IH2a": ("15 / 17 / 16", "17 / 19 / 18"),
    "IH2b": ("13 / 16 / 14", "14 / 20 / 17"),
    "IH3": ("25 / 27 / 26", "31 / 34 / 32"),
}
TABLE_10 = (
    885,
    919,
    844,
    1176,
    1326,
    1285,
    1562,
    1061,
    1006,
    892,
    961,
    943,
    1137,
    1486,
    1408,
    967,
    1384,
    893,
    1362,
    1314,
)
TABLE_11 = {
    "1-2-3": (389.8, 377),
    "1-2-3-4": (424.2, 412),
    "1-2-3-5": (337.1, 321),
    "1-2-3-4-5": (344.0, 321),
    "1-3-4-5": (358.1, 338),
    "1-3-4": (455.7, 415),
    "1-3-5": (340.5, 325),
    "2-3-4": (412.3, 381),
    "2-3-5": (315.7, 301),
    "2-3-4-5": (349.7, 335),
}
TABLE_37 = {"1-2-3-5": "52 + 176 + 15 = 243", "1-2-3": "188 + 119 + 12 = 320"}


def span(values: list[float]) -> str:
    return f"{min(values):.0f} / {max(values):.0f} / {mean(values):.1f}"


def chosen(numbers: str) -> list[ucttp.Neighborhood]:
    return [NEIGHBORHOODS[number]() for number in numbers.split("-")]


def deluge(numbers: str, selections: int = SELECTIONS, sample_every: int | None = None, **settings: Any) -> Chain:
    acceptor = NonLinearGreatDeluge(**{"decay": (5e6, 7e6), **settings})
    return Chain(
        verhees_constructor("IH3"),
        LocalSearch(chosen(numbers), acceptor, stop=Iterations(selections), sample_every=sample_every),
    )


def construction(options: argparse.Namespace) -> None:
    experiment = run(
        options,
        "construction",
        [MEDIUM, HARD],
        {name: verhees_constructor(name) for name in TABLES_2_TO_7},
        seeds=range(1, 51),
    )
    rows = []
    for name, theirs in TABLES_2_TO_7.items():
        ours = [
            span([r.breakdown["hard"] + r.breakdown["unplaced"] for r in select(experiment, i, name)])
            for i in (MEDIUM, HARD)
        ]
        rows.append(
            [
                name,
                theirs[0],
                ours[0],
                theirs[1],
                ours[1],
                1000 * mean(r.seconds for r in select(experiment, MEDIUM, name)),
            ]
        )
    print_table("Tables 2 to 7", ["heuristic", "01 published", "01 ours", "04 published", "04 ours", "ms on 01"], rows)


def diversity(options: argparse.Namespace) -> None:
    """Three populations of twenty. IH 1 has five seconds on the hard instance, where the paper's fails."""

    def similarities(records: list[Record]) -> str:
        if not all(record.feasible for record in records):
            return f"fails in {sum(not record.feasible for record in records)} of {len(records)}"
        members = [record.solution(load(record.instance)) for record in records]
        return span([Population(members[first : first + 20]).similarity for first in range(0, len(members), 20)])

    rows = []
    for name, theirs in TABLES_8_AND_9.items():
        rows.append([name])
        for instance, figure in zip((MEDIUM, HARD), theirs, strict=True):
            seeds, limit = (range(1, 5), 5) if figure == "fails" else (range(1, 61), 60)
            experiment = run(
                options,
                f"diversity-{limit}s",
                [instance],
                {name: verhees_constructor(name)},
                seeds=seeds,
                time_limit=limit,
            )
            rows[-1] += [figure, similarities(experiment.records)]
    print_table("Tables 8 and 9", ["heuristic", "01 published", "01 ours", "04 published", "04 ours"], rows)


def neighborhoods(options: argparse.Namespace) -> None:
    experiment = run(
        options, "table-11", [MEDIUM], {numbers: deluge(numbers) for numbers in TABLE_11}, seeds=range(1, 11)
    )
    rows = [
        [row.solver, *TABLE_11[row.solver], row.mean, row.best, f"{row.mean / TABLE_11[row.solver][0] - 1:+.0%}"]
        for row in experiment.summary()
    ]
    print_table(
        "Table 11", ["neighborhoods", "published mean", "published best", "our mean", "our best", "difference"], rows
    )

    solvers = {numbers: verhees(neighborhoods=chosen(numbers)) for numbers in TABLE_37}
    experiment = run(options, "table-36", [MEDIUM], solvers, seeds=range(1, 6), stop=Generations(GENERATIONS))
    rows = []
    for numbers, theirs in TABLE_37.items():
        records = select(experiment, solver=numbers)
        parts = " + ".join(
            f"{mean(r.breakdown[name] for r in records):.0f}" for name in ("last_period", "consecutive", "single")
        )
        rows.append(
            [numbers, theirs, f"{parts} = {penalty(records):.0f}", ", ".join(str(r.breakdown["soft"]) for r in records)]
        )
    print_table("Tables 36 and 37", ["neighborhoods", "published", "ours", "by seed"], rows)


def final(options: argparse.Namespace) -> None:
    first = run(options, "table-10", ITC_2002, {"IH3": verhees_constructor("IH3")}, seeds=range(1, 11))
    equal = run(options, "table-40", ITC_2002, {"verhees": "verhees"}, stop=Generations(GENERATIONS))
    timed = run(options, "verhees-10s", ITC_2002, {"verhees": "verhees"}, time_limit=10, seeds=options.seeds[:1])
    theirs = {figure.instance: figure for figure in published() if figure.source == "Verhees 2012"}
    rows = [
        [
            name,
            start,
            penalty(select(first, name)),
            theirs[name].best,
            theirs[name].mean,
            penalty(select(equal, name)),
            penalty(select(timed, name)),
        ]
        for name, start in zip(ITC_2002, TABLE_10, strict=True)
    ]
    rows.append(["mean", *(mean(column) for column in list(zip(*rows, strict=True))[1:])])
    header = [
        "instance",
        "IH 3 published",
        "IH 3 ours",
        "published best",
        "published mean",
        "ours, 100 generations",
        "ours, 10 s",
    ]
    print_table("Tables 10, 40 and 41", header, ([row[0], *map(round, row[1:])] for row in rows))


def figures(options: argparse.Namespace) -> None:
    import matplotlib.pyplot as plt

    def solve(method: Any, **budget: Any) -> ucttp.Result:
        return ucttp.solve(load(MEDIUM), method=method, seed=1, **budget)

    figure, axes = plt.subplot_mosaic("AB;CD;EE", figsize=(10, 10), layout="constrained")
    ucttp.plot.water_level(solve(deluge("1-2-3-5", 400, sample_every=1)), ax=axes["A"]).set_title(
        "Figure 13: the water level"
    )
    decays = {
        f"decay {low} to {low + 2} million": solve(deluge("1-2-3-5", decay=(low * 1e6, (low + 2) * 1e6)))
        for low in (3, 5, 7)
    }
    ucttp.plot.cost(decays, ax=axes["B"]).set_title("Figure 15: decay rates")
    populations = {"replace the worst": verhees(replacement=ReplaceWorst()), "threshold 350": verhees()}
    evolved = {name: solve(method, stop=Generations(GENERATIONS)) for name, method in populations.items()}
    ucttp.plot.diversity(evolved, ax=axes["C"]).set_title("Figures 16 and 17: diversity")
    ucttp.plot.slot_penalties(evolved["threshold 350"].best, ax=axes["D"]).set_title("Penalty by timeslot")
    equal = run(options, "table-40", ITC_2002, {"verhees": "verhees"}, stop=Generations(GENERATIONS))
    ucttp.plot.boxes(equal, ax=axes["E"]).set_title("Figure 19: after 100 generations")
    figure.savefig(ROOT / "docs" / "images" / "published.png", dpi=90)


if __name__ == "__main__":
    main(__doc__, (construction, diversity, neighborhoods, final, figures))
