cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.local.graph cimport Graph
from propcore.local.kinds cimport *
from propcore.memory cimport Workspace
from propcore.search.randomness cimport Random
from propcore.variable cimport IntVar

cdef int64_t SAMPLES

@cython.final
cdef class Steering(Workspace):
    cdef Graph graph
    cdef list[IntVar] vars
    cdef Random random
    cdef int64_t* stamps
    cdef int64_t stamp, variable, value, gain
    cdef IntVar domain_of(self, int64_t variable)
    cdef bint propose(self, int64_t variable, int64_t wanted) except -1
    cdef bint propose_any(self, int64_t variable) except -1
    cdef bint steer(self, int64_t node, int64_t gain) except -1
    cdef inline int64_t through(self, int64_t edge, int64_t gain) except? -1
    cdef inline bint can_move(self, int64_t edge) noexcept
    @cython.locals(place=int64_t)
    cdef int64_t into_sum(self, int64_t node) except? -1
    cdef int64_t into_interval(self, int64_t node) except? -1
    cdef int64_t into_distance(self, int64_t node) except? -1
    cdef int64_t into_maximum(self, int64_t node) except? -1
    cdef int64_t into_element(self, int64_t node) except? -1
    cdef int64_t into_operation(self, int64_t node) except? -1
