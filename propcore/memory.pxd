cimport cython
from propcore.bits cimport *

cdef object ZERO

@cython.final
cdef class Arena:
    cdef array page
    cdef int64_t largest, used
    cdef inline int64_t* take(self, int64_t count) except NULL

cdef Arena ARENA

cdef class Workspace:
    cdef object blocks
    cdef int64_t* ints(self, int64_t count, int64_t fill) except NULL
    @cython.locals(place=Py_ssize_t)
    cdef int64_t* copy_of(self, values) except NULL
    cdef double* doubles(self, int64_t count) except NULL
    cdef int64_t** pointers(self, int64_t count) except NULL
    cdef int64_t* hold(self, array block) except NULL

@cython.final
@cython.no_gc
cdef class Buffer:
    cdef array block
    cdef int64_t capacity
    cdef int64_t* data
    cdef int allocate(self) except -1
    cdef int64_t* reserve(self, int64_t capacity) except NULL
