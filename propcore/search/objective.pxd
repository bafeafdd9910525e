cimport cython
from propcore.constants cimport *
from propcore.search.choice cimport InputOrder
from propcore.search.literals cimport holds
from propcore.search.phase cimport Phase
from propcore.variable cimport IntVar

@cython.final
cdef class Objective(Phase):
    cdef readonly IntVar variable
    cdef readonly int64_t bound, proved
    cdef readonly bint maximize
    cdef public int64_t trusted
    cdef int64_t step, residue, gain, doublings
    cdef bint is_due, is_probing
    cpdef int improve_on(self, int64_t value) except -1
    cdef int enforce(self) except -1
    cdef int note_root(self) except -1
