cimport cython
from propagators.pacing cimport pace, pace_change
from propagators.tables.supports cimport Relation
from propcore.propagator cimport *

cdef class Residues:
    cdef Relation relation
    cdef list[dict] supports
    cpdef bint is_supported(self, int64_t position, int64_t value) except -1
    cpdef int64_t revise(self, int64_t position) except -1

cdef class ResidualTable(Propagator):
    cdef Residues residues
