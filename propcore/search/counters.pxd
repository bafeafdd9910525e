cimport cython
from propcore.constants cimport *

@cython.final
cdef class Counters:
    cdef public int64_t nodes, failures, failure_depths, solutions, restarts, learned, node_limit, failure_limit

    cdef int count_node(self) except -1
