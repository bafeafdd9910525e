cimport cython
from libc.stdint cimport int64_t
from propcore.memory cimport Buffer
from propcore.objects cimport identity

@cython.final
cdef class Numbering:
    cdef readonly list items
    cdef Buffer slots
    cpdef int64_t number(self, item) except -1
    cdef inline int64_t slot_of(self, item) noexcept
    cdef int reserve(self, int64_t more) except -1
