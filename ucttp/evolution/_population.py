"""A set of timetables, and how alike they are."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from ucttp.search._base import require
from ucttp.solution import UNPLACED, Solution


def shared_places(first: Solution, second: Solution) -> int:
    """Return the number of events that have the same timeslot and room in both timetables."""
    if first.problem != second.problem:
        raise ValueError("the two solutions belong to different problems")
    same = (first.slots == second.slots) & (first.rooms == second.rooms)
    return int(np.count_nonzero(same & (first.slots != UNPLACED)))


class Population(Sequence[Solution]):
    """A sequence of timetables for one problem.

    Parameters
    ----------
    members : iterable of Solution
        At least one.
    """

    def __init__(self, members: Iterable[Solution]) -> None:
        self._members = [require(member, Solution) for member in members]
        if not self._members:
            raise ValueError("a population needs at least one member")
        self._shared = np.zeros((len(self), len(self)))
        for i, j in combinations(range(len(self)), 2):
            self._shared[i, j] = self._shared[j, i] = shared_places(self[i], self[j])

    def __len__(self) -> int:
        return len(self._members)

    def __getitem__(self, index: Any) -> Any:
        return self._members[index]

    def __setitem__(self, index: int, member: Solution) -> None:
        shared = [shared_places(member, other) for other in self]
        self._members[index] = member
        self._shared[index] = self._shared[:, index] = shared
        self._shared[index, index] = 0

    @property
    def best(self) -> Solution:
        """The member of least cost."""
        return min(self._members, key=lambda member: member.cost)

    @property
    def similarity(self) -> float:
        """The mean of `shared_places` over all pairs: what Verhees reports as diversity."""
        return float(self._shared.sum()) / max(len(self) * (len(self) - 1), 1)

    def __repr__(self) -> str:
        return f"<Population of {len(self)}: best {self.best.cost}, similarity {self.similarity:.1f}>"
