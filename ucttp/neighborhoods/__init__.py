"""Blocks that propose moves. Every one of them respects every hard constraint."""

from ucttp.neighborhoods._insert import Insert
from ucttp.neighborhoods._repair import MoveViolator, SwapViolator
from ucttp.neighborhoods._sampled import (
    KempeChain,
    LeaveLastPeriod,
    MoveEvent,
    MovePenalisedEvent,
    SwapEvents,
    SwapTimeslots,
)
from ucttp.neighborhoods._scan import Scan

__all__ = [
    "Insert",
    "KempeChain",
    "LeaveLastPeriod",
    "MoveEvent",
    "MovePenalisedEvent",
    "MoveViolator",
    "Scan",
    "SwapEvents",
    "SwapTimeslots",
    "SwapViolator",
]
