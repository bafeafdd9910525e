cimport cython
from propcore.propagator cimport *

@cython.final
cdef class Parity(Propagator):
    cdef readonly int64_t parity
