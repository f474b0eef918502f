"""Verhees's hybrid evolutionary algorithm from its blocks, compared with a variant."""

import ucttp
from ucttp.acceptors import LateAcceptance, NonLinearGreatDeluge
from ucttp.construct import DynamicSequencing, Restarts
from ucttp.evolution import DiversityThreshold, Evolution, Roulette
from ucttp.mutations import MutationChoice, RandomMutation, SmartMutation
from ucttp.neighborhoods import LeaveLastPeriod, MoveEvent, MovePenalisedEvent, SwapEvents
from ucttp.search import LocalSearch
from ucttp.stop import Generations, NoImprovement


def hybrid(acceptor: ucttp.Acceptor) -> Evolution:
    neighborhoods = [MoveEvent(), MovePenalisedEvent(), SwapEvents(), LeaveLastPeriod()]
    return Evolution(
        constructor=Restarts(DynamicSequencing()),
        size=10,
        selection=Roulette(),
        mutation=MutationChoice([RandomMutation(rate=10), SmartMutation(rate=2)], weights=[0.75, 0.25]),
        search=LocalSearch(neighborhoods, acceptor, stop=NoImprovement(5000)),
        replacement=DiversityThreshold(350),
    )


if __name__ == "__main__":  # the runs go to other processes, which import this file
    experiment = ucttp.experiments.run_experiment(
        [ucttp.generate(students=150, seed=seed).problem for seed in (1, 2)],
        {"published": hybrid(NonLinearGreatDeluge()), "late": hybrid(LateAcceptance(length=100))},
        seeds=[1, 2, 3],
        stop=Generations(10),
    )
    print(experiment.table())
    print(experiment.compare("published", "late"))
