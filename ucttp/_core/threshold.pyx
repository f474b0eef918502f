"""What the loop asks of an acceptor that can decide before it sees the candidates."""
from ucttp.plugin cimport Acceptor, Random


cdef class ThresholdAcceptor(Acceptor):
    cdef double draw_ceiling(self, double progress, Random rng) noexcept nogil:
        # Every candidate of the next proposal that rises by no more than this is accepted, and no other.
        return 0
