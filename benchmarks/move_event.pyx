"""ucttp's MoveEvent, written again as a plug-in against the public .pxd alone."""
from ucttp.plugin cimport Moves, Neighborhood, Random, Timetable


cdef class MoveEvent(Neighborhood):
    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef int _
        for _ in range(100):
            if timetable.add_random_place(rng.below(timetable.n_events), moves, rng):
                break
        return 0
