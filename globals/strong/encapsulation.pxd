cimport cython
from globals.strong.level cimport Level
from propagators.pacing cimport allocate, pace
from propcore.propagator cimport *
from propcore.worklist cimport WorkList

cdef class Reviser(Workspace):
    cdef readonly int64_t target, constraint
    cdef readonly object watched
    cpdef int64_t revise(self, int64_t reason) except -1
    cdef int64_t number, threshold
    cdef public bint is_local
    cdef bint explain(self, Reason reason) except -1

cdef class Encapsulation(Level):
    cdef list[Reviser] unsorted, numbered
    cdef int enrol(self, revisers) except -1
    cdef list revisers
    cdef int64_t* starts
    cdef int64_t* reasons
    cdef WorkList changed
    @cython.final
    cdef inline bint apply(self, Reviser reviser, int64_t reason) except -1
    @cython.final
    cdef inline int64_t smallest_changed(self) except -1
