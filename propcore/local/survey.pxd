cimport cython
from propcore.bits cimport *
from propcore.local.cells cimport Cells
from propcore.local.graph cimport Graph
from propcore.local.kinds cimport *
from propcore.memory cimport Workspace

cdef int64_t NONE, SEVERAL, HARD

cpdef list flag_groups(Graph graph)

@cython.final
cdef class Survey(Workspace):
    cdef Cells cells
    cdef Graph graph
    cdef int64_t budget
    cdef int64_t* sources
    cdef int64_t* stamps
    cdef int64_t* stack
    cdef int64_t* cell_stamps
    cpdef dict scopes(self, int64_t cost)
    @cython.locals(size=int64_t)
    cdef tuple scope(self, int64_t root)
