"""The interface that all searches share."""

from typing import TypeVar

from ucttp.run import Run
from ucttp.solution import Solution

_Block = TypeVar("_Block")


def require(block: _Block, kind: type) -> _Block:
    """Return `block` if it is an instance of `kind`."""
    if not isinstance(block, kind):
        hint = f": did you mean {block.__name__}()?" if callable(block) and hasattr(block, "__name__") else ""
        raise TypeError(f"expected a {kind.__name__}, got {block!r}{hint}")
    return block


class Search:
    """Base class of searches and constructors. Override `improve`.

    Attributes
    ----------
    constructs : bool
        Whether it can start from an empty timetable. If not, `ucttp.solve` builds a first one for it.
    """

    constructs = False
    _uses_workers = False

    def improve(self, solution: Solution, run: Run) -> Solution:
        """Search from `solution`, which may be changed, and return the best timetable found.

        Draw randomness from ``run.rng``, return once ``run.finished()``, and pass good timetables to
        ``run.report`` on the way, so that an interrupted run keeps them.
        """
        raise NotImplementedError(f"{type(self).__name__} must define improve(solution, run)")

    def __repr__(self) -> str:
        settings = ", ".join(
            f"{key}={getattr(value, '__name__', None) or repr(value)}"
            for key, value in vars(self).items()
            if key[0] != "_"
        )
        return f"{type(self).__name__}({settings})"


def perform(search: Search, solution: Solution, run: Run) -> Solution:
    """Call a search that may be a user's, and check and report what it returns."""
    found = search.improve(solution, run)
    if not isinstance(found, Solution):
        raise TypeError(f"{type(search).__name__}.improve must return a Solution, got {found!r}")
    run.report(found)
    return found


class Chain(Search):
    """Runs searches one after another, each from the result of the last.

    Parameters
    ----------
    *searches : Search
        In order. All but the last must end by themselves or have their own stop rule.
    """

    def __init__(self, *searches: Search) -> None:
        if not searches:
            raise ValueError("a Chain needs at least one search")
        self.searches = tuple(require(search, Search) for search in searches)
        self.constructs = searches[0].constructs

    def improve(self, solution: Solution, run: Run) -> Solution:
        for search in self.searches:
            solution = perform(search, solution, run)
        return solution

    def __repr__(self) -> str:
        return f"Chain({', '.join(map(repr, self.searches))})"
