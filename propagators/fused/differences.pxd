cimport cython
from propagators.pacing cimport pace
from propagators.reified cimport IsLessEqual
from propcore.propagator cimport *

@cython.final
cdef class FusedDifferences(Propagator):
    cdef IntVar x
    cdef readonly list parts
    cdef list[IntVar] others
    cdef int64_t count
    cdef int64_t* truths
    cdef int64_t* uppers
    cdef int64_t* constraints
    @cython.locals(part=IsLessEqual)
    cdef int take_parts(self) except -1
    cdef inline void blame(self, int64_t entry) noexcept
    cdef inline int enforce(self, int64_t entry) except -1
    cdef inline int pass_min(self) except -1
    cdef inline int pass_max(self) except -1

@cython.locals(each=IsLessEqual)
cpdef list fused_from(propagators, Clock clock)
