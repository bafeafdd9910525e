cimport cython
from propagators.relaxation.columns cimport Columns
from propcore.memory cimport Buffer
from propcore.propagator cimport *

cdef double MAX_SIZE, MAX_SCALE

@cython.final
cdef class Surrogate(Propagator):
    cdef Columns columns
    cdef object propose, arrays
    cdef Buffer arena
    cdef Cell end
    cdef int64_t row_count
    cdef readonly int64_t refutations
    cdef public int64_t max_depth, resume_at
    cdef int64_t* sums
    cdef int64_t* starts
    cdef int64_t* places
    cdef int64_t* coefficients
    cdef int64_t* lows
    cdef int64_t* highs
    cdef int64_t* sizes
    @cython.locals(weight=double, size=double, scale=double)
    cdef double scale_for(self, list weights) except -1
    @cython.locals(weight=double, most=int64_t, length=int64_t)
    cdef int add_up(self, list weights, int64_t* inequality) except -1
    cdef int enforce(self, int64_t* inequality) except -1
