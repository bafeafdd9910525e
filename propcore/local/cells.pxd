cimport cython
from propcore.bits cimport *
from propcore.local.graph cimport Graph
from propcore.memory cimport Workspace

@cython.final
cdef class Cells(Workspace):
    cdef readonly Graph graph
    cdef readonly int64_t count, row_count
    cdef int64_t* row_starts
    cdef int64_t* rows
    cdef int64_t* starts
    cdef int64_t* variables
    cdef int64_t* values
    cdef int64_t* totals
    cdef int64_t* cell_of
    cdef int64_t* guesses
    cdef int64_t size(self, int64_t cell) noexcept
    @cython.locals(option=int64_t, first=int64_t)
    cdef int64_t option(self, int64_t cell) noexcept
    cdef int choose(self, int64_t cell, int64_t option) except -1
    cdef int assign(self, int64_t variable, int64_t value) except -1
