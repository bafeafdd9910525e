cimport cython
from propagators.reasons cimport refute_sum
from propcore.propagator cimport *

cdef bint narrow(IntVar x, int64_t low, int64_t high) except -1

@cython.final
cdef class Addition(Propagator):
    cdef IntVar x, y, z
    cdef readonly int64_t offset
    cdef int64_t* weights
