cimport cython
from propagators.pacing cimport pace
from propcore.propagator cimport *
from propcore.sorting cimport sort_by

@cython.final
cdef class Packing(Propagator):
    cdef readonly list[IntVar] loads
    cdef int64_t count, bins, free_count, below, above
    cdef int64_t* sizes
    cdef int64_t* packed
    cdef int64_t* free
    cdef int64_t* candidates
    cdef int64_t* largest
    cdef int64_t* pieces
    cdef int64_t* piece_order
    cdef int filter_bin(self, int64_t place) except -1
    cdef bint is_gap(self, int64_t count, int64_t target) noexcept
    cdef bint may_fit(self) except -1
