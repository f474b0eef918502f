"""The neighborhood that lists all of one event's feasible moves."""
from libc.math cimport INFINITY

from ucttp._core.data cimport FEASIBLE, PRICED, Option, StateData
from ucttp._core.state cimport data_of, vouch
from ucttp.plugin cimport ANY_ROOM, UNPLACED, Change, Moves, Neighborhood, Random, Timetable, _Candidate

from ucttp._checks import check_count, check_number

cdef enum:
    MAX_DRAWS = 200  # of an event that is large enough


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
    last_periods_from : float
        Until this share of the budget is used, no move leads into the last period of a day.
    min_size : int
        Pick only among the events with at least this many students.
    """

    cdef readonly double focus, last_periods_from
    cdef readonly int min_size
    _settings = ("focus", "last_periods_from", "min_size")
    wants_gain_table = True

    def __init__(self, *, focus=0.08, last_periods_from=0.0, min_size=0):
        self.focus = check_number("focus", focus, 0, 1)
        self.last_periods_from = check_number("last_periods_from", last_periods_from, 0, 1)
        self.min_size = check_count("min_size", min_size, 0, 2**31 - 1)
        self._ready = True

    def _moves_of(self, Timetable solution not None, int event):
        cdef Moves moves = Moves()
        cdef Random rng = Random(0)
        solution._prepare(False)
        if not 0 <= event < solution.n_events:
            raise IndexError(f"event {event} is out of range")
        cdef StateData* s = data_of(solution)
        write_options(s, event, s.kernels.list_options(s, event, s.progress < self.last_periods_from), moves, rng)
        return list(moves)

    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef StateData* s = data_of(timetable)
        cdef int first = moves.count, event, listed, kept, _
        for _ in range(MAX_DRAWS):
            if s.cost.unplaced and rng.uniform() < self.focus:
                event = s.unplaced[rng.below(s.cost.unplaced)]
            else:
                event = rng.below(s.instance.n_events)
            if not self.min_size or s.instance.size[event] >= self.min_size:
                break
        else:
            return 0
        listed = s.kernels.list_options(s, event, s.progress < self.last_periods_from)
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
