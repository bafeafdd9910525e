cimport cython
from propagators.pacing cimport allocate, pace
from propcore.propagator cimport *

@cython.final
cdef class FusedClauses(Propagator):
    cdef object clauses
    cdef int64_t head, fixed_count
    cdef int64_t* fixed
    cdef int64_t* constraints
    cdef int64_t* literals
    cdef int64_t* starts
    cdef int64_t* masks
    cdef int64_t* following
    cdef int64_t** domains
    cdef inline int move_watches(self, int64_t index) except -1
    cdef inline void link(self, int64_t watch, int64_t literal) noexcept
    cdef inline bint is_possible(self, int64_t literal) noexcept
