cimport cython
from propagators.comparison cimport NotEqual
from propagators.pacing cimport pace, pace_change
from propcore.propagator cimport *

@cython.final
cdef class FusedNotEqual(Propagator):
    cdef IntVar x
    cdef list[IntVar] others
    cdef int64_t count
    cdef int64_t* offsets
    cdef int64_t* masks
    cdef int64_t* constraints
    @cython.locals(part=NotEqual, latest=dict, y=IntVar)
    cdef int take(self, parts) except -1
    cdef bint merge(self, int64_t entry, int64_t offset, int64_t constraint) noexcept

@cython.locals(each=NotEqual, own=list)
cpdef list fused_from(propagators, Clock clock)
