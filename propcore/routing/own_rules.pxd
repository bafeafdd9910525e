cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.local.graph cimport Graph
from propcore.local.kinds cimport *
from propcore.memory cimport Workspace
from propcore.routing.network cimport BARRED
from propcore.routing.tours cimport Tours
from propcore.search.randomness cimport Random

cdef int64_t MENDS

@cython.final
cdef class OwnRules(Workspace):
    cdef Tours tours
    cdef Graph graph
    cdef Random random
    cdef int64_t count, columns, genes, cost_node, others, calls, broken, excess
    cdef readonly bint is_empty
    cdef bint watches_totals
    cdef int64_t* nodes
    cdef int64_t* totals
    cdef int64_t* gene_nodes
    cdef int64_t* settings_of
    cdef inline int put(self, int64_t node, int64_t value) except -1
    cdef int write(self, int64_t stop) except -1
    cdef int64_t update(self, bint with_calls) except? -1
    cdef int64_t some_setting(self, int64_t node) except -2
    cdef int mend(self) except -1
    cdef int vary(self) except -1
