cimport cython
from propcore.bits cimport *
from propcore.memory cimport Workspace
from propcore.search.randomness cimport Random

cdef int64_t DRAWS

@cython.final
cdef class Cooling(Workspace):
    cdef Random random
    cdef int64_t period, uphill, taken
    cdef readonly double temperature
    cdef double first_rate, last_rate
    cdef int64_t* thresholds
    cpdef void begin(self, double first_rate, double last_rate) noexcept
    cdef double allowance(self) except -1
    @cython.locals(wanted=double)
    cdef int note(self, double loss, bint is_taken, double progress) except -1
