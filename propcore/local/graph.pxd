cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.local.kinds cimport *
from propcore.local.nodes cimport FIRST, HIGH, KIND, LAST, LOW, START, Nodes
from propcore.memory cimport Buffer, Workspace

@cython.final
cdef class Graph(Workspace):
    cdef Clock clock
    cdef Nodes nodes
    cdef object calls
    cdef list skipped
    cdef Buffer journal
    cdef int64_t waiting, end
    cdef readonly int64_t count, broken_count, penalty
    cdef int64_t* kinds
    cdef int64_t* lows
    cdef int64_t* highs
    cdef int64_t* firsts
    cdef int64_t* lasts
    cdef int64_t* starts
    cdef int64_t* children
    cdef int64_t* weights
    cdef int64_t* parent_starts
    cdef int64_t* parents
    cdef int64_t* parent_weights
    cdef int64_t* values
    cdef int64_t* heap
    cdef int64_t* is_waiting
    cdef int64_t* pending
    cdef int64_t* broken
    cdef int64_t* places
    cdef int64_t* importances
    cdef int64_t* is_lazy
    cdef int64_t* is_top
    cdef int64_t* floors
    cdef int64_t* ceilings
    cdef int64_t* column(self, int64_t field) except NULL
    cdef int64_t operand(self, int64_t node, int64_t edge) noexcept
    cdef int find_parents(self) except -1
    cdef int find_tops(self) except -1
    @cython.locals(node=int64_t)
    cpdef int start_from(self, values) except -1
    cpdef int64_t value(self, int64_t node) noexcept
    cdef inline int64_t excess(self, int64_t node) noexcept
    cdef inline int64_t chosen(self, int64_t node) noexcept
    cdef inline int64_t computed(self, int64_t node) except? -1
    cdef inline void store(self, int64_t node, int64_t value) noexcept
    cdef int assign(self, int64_t variable, int64_t value) except -1
    cdef int64_t called(self, int64_t node) except? -1
    cdef int64_t settle(self, int64_t last) except? -1
    cdef int settle_calls(self) except -1
    cdef inline int update(self, int64_t node) except -1
    cdef inline int note(self, int64_t node) except -1
    cdef int suppose(self, int64_t node, int64_t value) except -1
    cdef int change(self, int64_t node, int64_t value) except -1
    cdef int undo_to(self, int64_t end) except -1
    cdef inline void push(self, int64_t node) noexcept
    cdef inline int64_t pop(self) noexcept
