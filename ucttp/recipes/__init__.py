"""Whole solvers, composed of the public blocks. Pass one to `ucttp.solve` as its ``method``."""

from collections.abc import Callable

from ucttp.recipes._default import default
from ucttp.recipes._verhees import verhees, verhees_constructor
from ucttp.search import Search

__all__ = ["default", "verhees", "verhees_constructor"]

_NAMED: dict[str, Callable[[], Search]] = {"default": default, "verhees": verhees}


def _by_name(name: str) -> Search:
    if name not in _NAMED:
        raise ValueError(f"unknown method {name!r}: choose from {', '.join(_NAMED)}")
    return _NAMED[name]()
