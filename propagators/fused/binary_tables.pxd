cimport cython
from propagators.pacing cimport pace
from propagators.tables.binary cimport most_conflicts, refute_pairs, supported
from propcore.propagator cimport *

cdef int64_t FEW_VALUES

@cython.final
cdef class FusedBinaryTables(Propagator):
    cdef IntVar x
    cdef list[IntVar] others
    cdef int64_t count, highest_threshold
    cdef bint is_waiting
    cdef int64_t* constraints
    cdef int64_t* thresholds
    cdef int64_t* first_domains
    cdef int64_t** rows
    cdef int64_t** domains
