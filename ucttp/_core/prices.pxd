from ucttp._core.data cimport StateData
from ucttp.plugin cimport _Block


cdef class Prices(_Block):
    cdef readonly double price, per_student, share_start, share_end, control, adaptation, decay
    cdef readonly double closing, closing_rate, impatience
    cdef double common, last_progress

    cdef void start(self, const StateData* s, double* own) noexcept nogil
    cdef int interval(self, const StateData* s) noexcept nogil
    cdef void update(self, const StateData* s, double* own, double* age, double* price) noexcept nogil
    cdef void adapt(self, const StateData* s, double elapsed, double* own) noexcept nogil
    cdef void close(self, const StateData* s, double elapsed, double* own) noexcept nogil
