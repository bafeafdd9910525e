cimport cython
from propcore.bits cimport *
from propcore.local.cells cimport Cells
from propcore.local.graph cimport Graph
from propcore.local.kinds cimport *
from propcore.local.nodes cimport mixed
from propcore.memory cimport Workspace

cdef int64_t NO_ROW, SEVERAL, MAX_DEPTH

@cython.final
cdef class Split(Workspace):
    cdef Cells cells
    cdef Graph graph
    cdef int64_t cost, spread, stamp
    cdef list touched, wide, narrow, opaque
    cdef readonly int64_t questions
    cdef int64_t* owners
    cdef int64_t* is_local
    cdef int64_t* digests
    cdef int64_t* begins
    cdef int64_t* opens
    cdef int64_t* closes
    cdef int64_t* is_tally
    cdef int64_t* amounts
    cdef int64_t* stamps
    cdef int read_cells(self) except -1
    cdef int read_nodes(self) except -1
    @cython.locals(closes=int64_t, is_local=bint)
    cdef int read_operands(self, int64_t node) except -1
    @cython.locals(is_wide=bint, is_needed=bint, is_read=bint)
    cdef int find_tallies(self) except -1
    cdef bint is_exit(self, int64_t node) noexcept
    @cython.locals(digest=int64_t, node=int64_t)
    cpdef int64_t signature(self, int64_t row) except -1
    cdef int feed(self, int64_t node, int64_t amount, int64_t depth) except -1
    cdef int feed_changes(self) except -1
    @cython.locals(tally=int64_t)
    cdef int take_effects(self, int64_t label, list effects) except -1
    cpdef int64_t length(self, int64_t row) noexcept
    @cython.locals(option=int64_t)
    cdef int choose(self, int64_t row, int64_t first, options) except -1
    cpdef int set_row(self, int64_t row, options) except -1
