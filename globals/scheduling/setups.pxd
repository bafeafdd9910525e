cimport cython
from globals.scheduling.orders cimport refute_precedence
from propcore.propagator cimport *

@cython.final
cdef class DirectSetups(Propagator):
    cdef int64_t count
    cdef int64_t* setups
    cdef int64_t* gaps
    cdef int64_t* families
    cdef int64_t width
    cdef inline int64_t cell(self, int64_t task, int64_t later) noexcept
    cdef inline int64_t arrival(self, int64_t task, int64_t later) noexcept
    cdef inline bint has_room(self, int64_t task, int64_t later) noexcept
    @cython.locals(ways=int64_t, only=int64_t, first=int64_t, last=int64_t)
    cdef int revise(self, int64_t task, int64_t later) except -1
    cdef bint refute(self, Reason reason, int64_t task, int64_t later, int64_t gap) except -1
    cdef bint refute_detour(self, Reason reason, int64_t task, int64_t third, int64_t later) except -1
