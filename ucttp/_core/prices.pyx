"""Prices for leaving events unplaced."""
from libc.math cimport exp, pow, tanh

from ucttp._core.data cimport StateData
from ucttp.plugin cimport UNPLACED, _Block

cdef double MAX_FACTOR = 1e4


cdef class Prices(_Block):
    _settings = (
        "price", "per_student", "share_start", "share_end", "rate", "decay", "common_step", "closing",
        "closing_rate",
    )

    def __init__(self, *, price=3.0, per_student=0.1, share_start=0.03, share_end=0.005, rate=70.0, decay=0.0,
                 common_step=0.0, closing=0.8, closing_rate=24.0):
        self._ready = True
        self.price, self.per_student = price, per_student
        self.share_start, self.share_end = share_start, share_end
        self.rate, self.decay, self.common_step = rate, decay, common_step
        self.closing, self.closing_rate = closing, closing_rate

    cdef void start(self, const StateData* s, double* own) noexcept nogil:
        cdef int event
        self.common = 1
        self.last_progress = -1
        for event in range(s.instance.n_events):
            own[event] = 1

    cdef void update(self, const StateData* s, double progress, double* own, double* price) noexcept nogil:
        cdef bint closing = progress >= self.closing
        cdef double share = 0, step = 0
        cdef int event
        if self.last_progress >= 0:
            step = (self.closing_rate if closing else self.rate) * (progress - self.last_progress)
        self.last_progress = progress
        if not closing and self.share_start > 0:
            share = self.share_start * pow(self.share_end / self.share_start, progress / self.closing)
        cdef double wanted = share * s.instance.n_events
        cdef double up = exp(step * (1 - share)), down = exp(-step * share)
        cdef double relax = 0 if closing else 1 - exp(-self.decay * step)
        self.common *= exp(self.common_step * tanh((s.cost.unplaced - wanted) / (wanted + 1)))
        self.common = max(1 / MAX_FACTOR, min(self.common, MAX_FACTOR))
        for event in range(s.instance.n_events):
            own[event] = min(MAX_FACTOR, own[event] * (up if s.slot_of[event] == UNPLACED else down))
            own[event] += (1 - own[event]) * relax
            price[event] = (self.price + self.per_student * s.instance.size[event]) * own[event] * self.common
