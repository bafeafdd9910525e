cimport cython
from propagators.pacing cimport pace, pace_change
from propcore.propagator cimport *

cdef class Absolute(Propagator):
    cdef IntVar x, result

@cython.final
cdef class AbsoluteDomain(Absolute):
    pass

cdef class Extremum(Propagator):
    cdef IntVar result
    cdef readonly bint maximum
    @cython.final
    cdef inline int64_t low(self, IntVar x) noexcept
    @cython.final
    cdef inline int64_t high(self, IntVar x) noexcept
    @cython.final
    cdef inline bint lift(self, IntVar x, int64_t low) except -1
    @cython.final
    cdef inline bint cap(self, IntVar x, int64_t high) except -1
