from ucttp.plugin cimport Acceptor, Random


cdef class SimulatedAnnealing(Acceptor):
    cdef readonly double start, end, temperature
    cdef double quench_factor, cooled_at

    cdef void cool(self, double progress) noexcept nogil
    cdef double draw_ceiling(self, double progress, Random rng) noexcept nogil
