cimport cython
from propcore.propagator cimport *

@cython.final
cdef class Predecessor(Propagator):
    cdef int64_t count, subject
    cdef inline int64_t lag(self, int64_t first, int64_t second) noexcept
    cdef inline bint is_before(self, int64_t first, int64_t second) noexcept
    cdef int put_before(self, int64_t first, int64_t second) except -1
    cdef inline void note(self, int64_t other, int64_t third) noexcept
    cdef int keep_together(self, int64_t other) except -1
    cdef bint name_order(self, Reason reason, int64_t first, int64_t second) except -1
