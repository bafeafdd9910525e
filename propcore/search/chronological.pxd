cimport cython
from propcore.clock cimport Clock
from propcore.bits cimport *
from propcore.memory cimport Workspace
from propcore.constants cimport *
from propcore.search.choice cimport InputOrder
from propcore.search.phase cimport Phase
from propcore.variable cimport IntVar

@cython.final
cdef class Machine(Workspace):
    cdef list[IntVar] vars
    cdef int64_t count
    cdef int64_t* rows
    cdef int64_t* gaps
    cdef int64_t completion(self, int64_t task) except? -1

@cython.final
cdef class Chronological(Phase):
    cdef Clock clock
    cdef public bint is_active
    cdef list[Machine] machines
    cdef list places
    cdef int64_t best_alternative(self, int64_t chosen) except -1
