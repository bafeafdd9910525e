cimport cython
from propcore.memory cimport Buffer
from propcore.propagator cimport *

@cython.final
cdef class Kept(Propagator):
    cdef readonly IntVar epoch
    cdef list[IntVar] variables
    cdef Buffer values, arcs
    cdef int64_t value_count, arc_count
    cdef int64_t* firsts
    cpdef int load(self, list numbers, list values, list arcs) except -1
    cdef int impose_all(self) except -1
    cdef inline int revise(self, int64_t arc) except -1
