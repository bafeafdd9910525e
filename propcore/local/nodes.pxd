cimport cython
from propcore.bits cimport *
from propcore.memory cimport Buffer

cdef int64_t KIND, LOW, HIGH, FIRST, LAST, DIGEST, START, FIELDS

cdef int64_t mixed(int64_t digest, int64_t value) noexcept

@cython.final
cdef class Nodes:
    cdef Buffer records, children, weights, slots
    cdef readonly int64_t count, edges
    cdef int64_t field(self, int64_t node, int64_t field) noexcept
    cdef int term(self, int64_t child, int64_t weight) except -1
    @cython.locals(twin=int64_t)
    cdef int64_t close(self, int64_t kind, int64_t low, int64_t high, int64_t first, int64_t last) except -1
    cdef int64_t enter(self, int64_t node) noexcept
    cdef bint are_alike(self, int64_t node, int64_t other) noexcept
    cdef public Buffer pieces
    cdef int64_t piece_cells
    cdef int64_t piece_value(self, int64_t first, int64_t count, int64_t x) noexcept
