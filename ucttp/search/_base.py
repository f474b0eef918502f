"""The interface that all searches share."""

import copy
import warnings
from collections.abc import Iterator
from typing import ClassVar, TypeVar

from ucttp.run import Run
from ucttp.solution import Solution

_Block = TypeVar("_Block")

HOW_TO_COPY = (
    "If a plug-in has a pointer, an unset memoryview or another field that cannot be copied, add a method "
    "`def __reduce__(self): return type(self), (ARGUMENTS,)` with the arguments of its constructor."
)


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
    uses_workers : bool
        Whether it puts the workers to use itself, by calling a `Portfolio`. If not, each worker runs a copy of it.
    """

    constructs = False
    uses_workers = False
    _counts_generations = False
    _later_settings: ClassVar[dict[str, object]] = {}  # left out of the repr at these defaults, as for a block

    def improve(self, solution: Solution, run: Run) -> Solution:
        """Search from `solution`, which may be changed, and return the best timetable found.

        Draw randomness from ``run.rng``, return once ``run.finished()``, and pass good timetables to
        ``run.report`` on the way, so that an interrupted run keeps them. Count your own work with
        ``run.count_iterations`` and ``run.count_generation``.
        """
        raise NotImplementedError(f"{type(self).__name__} must define improve(solution, run)")

    def _parts(self) -> Iterator["Search"]:
        for value in vars(self).values():
            yield from (part for part in (value if isinstance(value, tuple) else [value]) if isinstance(part, Search))

    def _may_count_generations(self) -> bool:
        is_built_in = type(self).__module__.startswith("ucttp.")
        return not is_built_in or self._counts_generations or any(p._may_count_generations() for p in self._parts())

    def _waits_for_the_run(self) -> bool:
        """Whether it is known not to end by itself."""
        return self._is_endless() or self._counts_generations or any(p._waits_for_the_run() for p in self._chained())

    def _chained(self) -> tuple["Search", ...]:
        """The parts that it runs once, on the run that it was given."""
        return ()

    def _is_endless(self) -> bool:
        """Whether it is known to go on for as long as its run does, counting no generations."""
        return any(part._is_endless() for part in self._chained())

    def __repr__(self) -> str:
        settings = ", ".join(
            f"{key}={getattr(value, '__name__', None) or repr(value)}"
            for key, value in vars(self).items()
            if key[0] != "_" and (key not in self._later_settings or value != self._later_settings[key])
        )
        return f"{type(self).__name__}({settings})"


def perform(search: Search, solution: Solution, run: Run) -> Solution:
    """Call a search from a loop that is sure to end, and check and report what it returns."""
    run._trust()
    return _checked(search, solution, run)


def _checked(search: Search, solution: Solution, run: Run) -> Solution:
    found = search.improve(solution, run)
    if not isinstance(found, Solution):
        raise TypeError(f"{type(search).__name__}.improve must return a Solution, got {found!r}")
    run.report(found)
    return found


def copy_of(search: Search) -> Search:
    """For a worker or a run of an experiment."""
    try:
        return copy.deepcopy(search)
    except (TypeError, AttributeError, ValueError) as error:
        raise TypeError(f"each worker and run needs its own copy of the search ({error}). {HOW_TO_COPY}") from error


def check_inner(outer: Search, inner: Search, run: Run) -> None:
    """An inner search without an end takes the whole budget, or hangs if there is none."""
    if inner._is_endless():
        message = f"the {type(inner).__name__} inside {type(outer).__name__} never ends: give it a stop of its own"
        if not run._can_end({"iterations", "cost"}):
            raise ValueError(message)
        warnings.warn(message, RuntimeWarning, stacklevel=2)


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
            solution = _checked(search, solution, run)
        return solution

    def _chained(self) -> tuple[Search, ...]:
        return self.searches

    def __repr__(self) -> str:
        return f"Chain({', '.join(map(repr, self.searches))})"
