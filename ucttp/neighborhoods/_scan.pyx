"""The neighborhood that lists all of one event's feasible moves."""
from libc.math cimport INFINITY

from ucttp._core.data cimport FEASIBLE, PRICED, Option, StateData
from ucttp._core.state cimport data_of, vouch
from ucttp.plugin cimport ANY_ROOM, UNPLACED, Change, Moves, Neighborhood, Random, Timetable, _Candidate

from ucttp._checks import check_number


cdef inline int write_options(StateData* s, int event, int count, Moves moves, Random rng) except -1 nogil:
    # Appends the options in random order.
    cdef int source = s.slot_of[event], used = moves._used, i, j
    cdef Option option
    if used + 2 * count > moves._capacity:
        moves._grow(2 * count)
    cdef _Candidate* candidates = moves._candidates + moves.count
    for i in range(count):
        option = s.options[i]
        moves._changes[used] = Change(event, option.slot, ANY_ROOM)
        moves._changes[used + 1] = Change(option.partner, source, ANY_ROOM)
        j = rng.below(i + 1)
        candidates[i] = candidates[j]
        candidates[j] = _Candidate(used, 1 + (option.partner >= 0), s.option_deltas[i])
        used += 1 + (option.partner >= 0)
    moves._used = used
    moves.count += count
    return 0


cdef class Scan(Neighborhood):
    """Picks an event and proposes all its feasible moves, in random order.

    For a placed event these are a move to another timeslot, a swap of timeslots with another event and,
    in a search with `Prices`, leaving the timetable. For an unplaced one they are entering a timeslot,
    alone if it can and otherwise in place of one event. Rooms are re-matched as needed.

    Parameters
    ----------
    focus : float
        The chance of picking among the unplaced events, while there are any.
    last_periods : bool
        Whether a move may lead into the last period of a day.
    """

    cdef readonly double focus
    cdef readonly bint last_periods
    _settings = ("focus", "last_periods")
    wants_gain_table = True

    def __init__(self, *, focus=0.08, last_periods=True):
        self.focus = check_number("focus", focus, 0, 1)
        self.last_periods = last_periods
        self._ready = True

    def _moves_of(self, Timetable solution not None, int event):
        cdef Moves moves = Moves()
        cdef Random rng = Random(0)
        solution._prepare(False)
        if not 0 <= event < solution.n_events:
            raise IndexError(f"event {event} is out of range")
        cdef StateData* s = data_of(solution)
        write_options(s, event, s.kernels.list_options(s, event, not self.last_periods), moves, rng)
        return list(moves)

    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef StateData* s = data_of(timetable)
        cdef int first = moves.count, event, listed, kept
        if s.cost.unplaced and rng.uniform() < self.focus:
            event = s.unplaced[rng.below(s.cost.unplaced)]
        else:
            event = rng.below(s.instance.n_events)
        listed = s.kernels.list_options(s, event, not self.last_periods)
        if s.slot_of[event] == UNPLACED and not s.price:
            write_options(s, event, listed, moves, rng)
            vouch(moves, first, FEASIBLE)
            return 0
        kept = s.kernels.keep_cheap_options(s, event, listed, INFINITY if s.cost.hard else moves._ceiling)
        write_options(s, event, kept, moves, rng)
        if moves._ceiling < INFINITY:
            moves._withheld += listed - kept
        vouch(moves, first, PRICED)
        return 0
