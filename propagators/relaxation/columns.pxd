cimport cython
from propcore.propagator cimport *

@cython.final
cdef class Columns(Workspace):
    cdef readonly int64_t count
    cdef list[IntVar] vars
    cdef int64_t* values
    cdef int64_t* root_lows
    cdef int64_t* root_highs
    cdef int64_t* lows
    cdef int64_t* highs
    cpdef int64_t low(self, int64_t column) noexcept
    cpdef int64_t high(self, int64_t column) noexcept
    cpdef list read(self, int64_t ignored)
    cdef int set_low(self, int64_t column, int64_t low) except -1
    cdef int set_high(self, int64_t column, int64_t high) except -1
    cdef int64_t earlier(self, Reason reason, int64_t column, int64_t side) except? -1
    cdef int64_t free(self, Reason reason, int64_t column, int64_t side) noexcept
    cdef int name(self, Reason reason, int64_t column, int64_t side, int64_t bound) except -1
