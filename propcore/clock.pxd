cimport cython
from cpython.time cimport perf_counter_ns
from propcore.constants cimport *

cdef int64_t NANOSECONDS_BETWEEN_LOOKS

@cython.final
cdef class Clock:
    cdef readonly object limits
    cdef int64_t fuel, granted, looked, most
    cdef readonly int64_t checks
    cdef public bint is_stopped
    cpdef int64_t work(self) noexcept
    cpdef int spend(self, int64_t work) except -1
    cpdef int glance(self) except -1
    cdef int look(self) except -1
