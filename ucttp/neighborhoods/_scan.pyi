from ucttp.plugin import Neighborhood
from ucttp.solution import Solution

class Scan(Neighborhood):
    focus: float
    last_periods_from: float
    min_size: int
    full_size: float
    prune: bool
    def __init__(
        self,
        *,
        focus: float = 0.08,
        last_periods_from: float = 0.0,
        min_size: int = 0,
        full_size: float = 0.0,
        prune: bool = False,
    ) -> None: ...
    def _moves_of(self, solution: Solution, event: int, ceiling: float = ...) -> list[list[tuple[int, int, int]]]: ...
