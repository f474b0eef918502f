from ucttp.plugin cimport ANY_ROOM, Moves, Neighborhood, Random, Timetable

cdef int[4] STEPS = [-2, -1, 1, 2]


cdef class Nudge(Neighborhood):
    """Moves a random event one or two timeslots earlier or later."""

    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef int event = rng.below(timetable.n_events)
        cdef int slot = timetable.slot_of[event] + STEPS[rng.below(4)]
        if 0 <= slot < timetable.n_slots:
            moves.begin(event, slot, ANY_ROOM)
        return 0
