cimport cython
from globals.components cimport Components
from propcore.propagator cimport *
from propcore.worklist cimport WorkList

@cython.final
cdef class SlidingSum(Propagator):
    cdef readonly int64_t length, low, high
    cdef int64_t* sums
    cdef int64_t* is_raised
    cdef int64_t* neighbours
    cdef int64_t* floors
    cdef WorkList waiting
    cdef Components graph
    cdef inline int64_t look_from(self, int64_t node) noexcept
    cdef inline int64_t note(self, int64_t count, int64_t neighbour, int64_t floor) noexcept
    cdef bint repair(self) except -1
