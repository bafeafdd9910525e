cimport cython
from propcore.propagator cimport *

@cython.final
cdef class PieceBounds(Propagator):
    cdef int64_t count, first, last, least, most
    cdef bint is_rising
    cdef int64_t* starts
    cdef int64_t* values
    cdef int64_t* slopes
    cdef inline int64_t at(self, int64_t piece, int64_t time) noexcept
    @cython.locals(low=int64_t)
    cdef int64_t piece_of(self, int64_t time) noexcept
    cdef bint clip(self, int64_t piece, int64_t first, int64_t last, int64_t least, int64_t most) noexcept
    cdef bint survey(self, int64_t first, int64_t last, int64_t least, int64_t most) noexcept
