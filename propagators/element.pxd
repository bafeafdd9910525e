cimport cython
from propagators.pacing cimport pace, pace_change
from propagators.sets cimport keep_covered, keep_shared, meets
from propagators.reasons cimport refute_equality
from propcore.propagator cimport *

cdef class ConstantElement(Propagator):
    cdef IntVar index, result
    cdef object numbering
    cdef int64_t* numbers
    cdef int64_t* reached

cdef class VariableElement(Propagator):
    cdef IntVar index, result
    cdef list[IntVar] candidates
    cdef bint is_small
    @cython.final
    cdef int propagate_words(self) except -1
    @cython.final
    cdef int equate(self) except -1

@cython.final
cdef class BoundsElement(VariableElement):
    pass
