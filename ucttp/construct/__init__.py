"""Searches that fill an empty or partial timetable, and the orderings of events that they use.

An ordering is a function ``(solution, rng)`` that returns events. They are taken one at a time, so a
generator may look at the solution as it fills.
"""

from ucttp.construct._ants import AntSystem
from ucttp.construct._clusters import ClusterFirst
from ucttp.construct._first import FirstTimetable, Greedy
from ucttp.construct._mending import Mending
from ucttp.construct._orderings import (
    dsatur,
    fewest_rooms,
    largest_coloured_degree,
    largest_degree,
    largest_weighted_degree,
    random_order,
)
from ucttp.construct._restarts import ConstructionError, Restarts
from ucttp.construct._sequential import BestFit, DynamicSequencing

__all__ = [
    "AntSystem",
    "BestFit",
    "ClusterFirst",
    "ConstructionError",
    "DynamicSequencing",
    "FirstTimetable",
    "Greedy",
    "Mending",
    "Restarts",
    "dsatur",
    "fewest_rooms",
    "largest_coloured_degree",
    "largest_degree",
    "largest_weighted_degree",
    "random_order",
]
