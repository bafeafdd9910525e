cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.local.kinds cimport *
from propcore.memory cimport Buffer, Workspace

@cython.final
cdef class Graph(Workspace):
    cdef Clock clock
    cdef object calls
    cdef Buffer journal
    cdef int64_t count, waiting, end
    cdef readonly int64_t broken_count, penalty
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
    @cython.locals(node=int64_t)
    cpdef int start_from(self, values) except -1
    cdef inline int64_t excess(self, int64_t node) noexcept
    cdef inline int64_t chosen(self, int64_t node) noexcept
    cdef inline int64_t computed(self, int64_t node) except? -1
    cdef inline void store(self, int64_t node, int64_t value) noexcept
    cdef int assign(self, int64_t variable, int64_t value) except -1
    cdef int64_t called(self, int64_t node) except? -1
    cdef int64_t settle(self, int64_t last) except? -1
    cdef int change(self, int64_t node, int64_t value) except -1
    cdef void undo_to(self, int64_t end) noexcept
    cdef inline void push(self, int64_t node) noexcept
    cdef inline int64_t pop(self) noexcept
