cimport cython
from propagators.pacing cimport pace
from propagators.reasons cimport name_lost
from propcore.domains.bitset cimport Bitset
from propcore.propagator cimport *

cdef int64_t supported(int64_t* rows, int64_t supports, int64_t wanted) noexcept
cdef int64_t most_conflicts(int64_t* rows, int64_t supports, int64_t wanted) noexcept
cdef int64_t number_in(Bitset universe, int64_t value) noexcept
cpdef matrix_of_pairs(cells, IntVar x, IntVar y)
cdef bint refute_pairs(Reason reason, IntVar x, IntVar y, int64_t* rows) except -1

@cython.final
cdef class BinaryTable(Propagator):
    cdef readonly object matrix
    cdef int64_t** rows
    cdef int64_t** residues
    cdef int64_t* kept
    cdef int64_t* thresholds
    cdef int filter_by(self, int64_t side) except -1
    cdef int revise(self, int64_t side, IntVar x, IntVar other) except -1
