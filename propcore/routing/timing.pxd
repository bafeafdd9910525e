cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.memory cimport Workspace
from propcore.routing.network cimport Network

@cython.final
cdef class Timing(Workspace):
    cdef Network network
    cdef int64_t size, kind, leave, end, waited, slack, lateness, steps
    cdef int64_t* stops
    cdef int64_t* times
    cdef int64_t* wishes
    @cython.locals(best=int64_t, is_best_eager=bint, has_breaks=bint)
    cdef int64_t schedule(self) noexcept
    cdef inline int64_t cost(self) noexcept
    cdef inline int64_t start_at(self, int64_t stop, int64_t arrival) noexcept
    cdef inline int64_t close_at(self, int64_t stop, int64_t start) noexcept
    cdef bint simulate(self, int64_t leave, bint is_eager) noexcept
    @cython.locals(is_free=bint, is_last_chance=bint)
    cdef inline bint rests(self, int64_t pending, int64_t position, int64_t now, int64_t travel, bint is_eager) noexcept
