cimport cython
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.search.choice cimport InputOrder
from propcore.search.phase cimport Phase
from propcore.variable cimport IntVar

@cython.final
cdef class Chronological(Phase):
    cdef Clock clock
    cdef public bint is_active
