cimport cython
from propcore.bits cimport *
from propcore.local.cells cimport Cells
from propcore.memory cimport Workspace
from propcore.search.randomness cimport Random

cdef int64_t LONGEST, LONGEST_WITHIN

@cython.final
cdef class Stretches(Workspace):
    cdef Cells cells
    cdef Random random
    cdef int move(self) except -1
    cdef int move_near(self, int64_t cell) except -1
    cdef int fill(self, int64_t first, int64_t length, int64_t option) except -1
    cdef int swap(self, int64_t first, int64_t second, int64_t length) except -1
