cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.memory cimport Workspace
from propcore.planning.project cimport FAR, Project

@cython.final
cdef class Runs(Workspace):
    cdef Clock clock
    cdef int64_t count
    cdef int64_t* rooms
    cdef int64_t* bottoms
    cdef int64_t* tops
    cdef int64_t* begins
    cdef int64_t* ends
    cdef int64_t* families
    cdef int64_t* loads
    cdef int64_t* members
    cdef int64_t* latest
    cdef void clear(self) noexcept
    @cython.locals(found=int64_t)
    cdef int64_t find(self, int64_t resource, int64_t family, int64_t size, int64_t start, int64_t least_end, int64_t shortest, int64_t longest) noexcept
    cdef int64_t enter(self, int64_t resource, int64_t family, int64_t size, int64_t begin, int64_t end) noexcept
    cdef bint leave(self, int64_t resource, int64_t run, int64_t size) noexcept
