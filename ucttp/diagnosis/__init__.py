"""Why events cannot be placed: proofs before a search, and what blocks each event after one."""

from ucttp.diagnosis._proofs import Obstacle, diagnose
from ucttp.diagnosis._unplaced import explain_unplaced

__all__ = ["Obstacle", "diagnose", "explain_unplaced"]
