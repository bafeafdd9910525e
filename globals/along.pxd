cimport cython
from propcore.propagator cimport *

@cython.final
cdef class Handover(Propagator):
    cdef int64_t count, width
    cdef bint is_exact
    cdef int64_t* steps
    cdef int revise_leaving(self, int64_t tail) except -1
    @cython.locals(is_over=bint, is_short=bint)
    cdef inline int revise(self, int64_t tail, int64_t head) except -1
