cimport cython
from globals.regular cimport LayeredGraph
from propagators.pacing cimport allocate, pace
from propcore.propagator cimport *

@cython.final
cdef class WeightedGraph(LayeredGraph):
    cdef readonly object cost_of
    cdef IntVar total
    cdef int64_t* costs
    cdef int64_t* from_start
    cdef int64_t* to_end
    cdef int extend(self, int64_t layer, int64_t* sources, int64_t* targets, int64_t* costs, bint is_first) except -1
    cdef int64_t filter(self, int64_t layer) except -1
