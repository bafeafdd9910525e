cimport cython
from propcore.bits cimport *
from propcore.local.cells cimport Cells
from propcore.local.graph cimport Graph
from propcore.local.kinds cimport *
from propcore.local.nodes cimport mixed
from propcore.memory cimport Workspace
from propcore.rows.split cimport Split

@cython.final
cdef class RowDiagram(Workspace):
    cdef Split split
    cdef Cells cells
    cdef Graph graph
    cdef readonly bint is_empty
    cdef int64_t until, state_count, first, length, label_count
    cdef object patterns, beginnings
    cdef list seen, states, labels, rules, exits, exit_nodes
    cdef int64_t* key_starts
    cdef int64_t* keys
    cdef int64_t* rule_starts
    cdef int64_t* rule_nodes
    cdef int64_t* label_starts
    cdef int64_t* options
    cdef int64_t* arc_starts
    cdef int64_t* arc_labels
    cdef int64_t* heads
    @cython.locals(node=int64_t)
    cdef int plan(self, list wide) except -1
    @cython.locals(seen=dict, labels=dict, arcs=list)
    cdef int64_t visit(self, int64_t layer, word) except -2
    cdef object extended(self, word, int64_t option)
    @cython.locals(digest=int64_t)
    cdef int64_t digest(self, int64_t layer) noexcept
    cdef int flatten(self) except -1
