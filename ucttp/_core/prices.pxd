from ucttp._core.data cimport StateData
from ucttp.plugin cimport _Block


cdef class Prices(_Block):
    cdef readonly double price, per_student, share_start, share_end, rate, decay, common_step
    cdef readonly double closing, closing_rate
    cdef double common, last_progress, mean_size

    cdef void start(self, const StateData* s, double* own) noexcept nogil
    cdef void update(self, const StateData* s, double progress, double* own, double* price) noexcept nogil
