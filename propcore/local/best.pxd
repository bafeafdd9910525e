cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.local.graph cimport Graph
from propcore.memory cimport Workspace

@cython.final
cdef class Best(Workspace):
    cdef Graph graph
    cdef int64_t count, cost_node
    cdef public int64_t cost
    cdef int64_t* free
    cdef int64_t* kept
    cdef void note(self) noexcept
