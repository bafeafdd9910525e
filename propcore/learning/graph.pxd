cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.learning.log cimport Log
from propcore.learning.reason cimport Reason
from propcore.propagator cimport Propagator
from propcore.store cimport Store
from propcore.variable cimport IntVar

@cython.final
cdef class ImplicationGraph:
    cdef Store store
    cdef readonly Log log
    cdef Reason reason
    cdef readonly dict invalid
    cdef public bint is_counting
    cdef int explain(self, int64_t entry, int64_t need, int64_t detail) except -1
    cdef int explain_failure(self) except -1
    cdef bint explain_interval(self, int64_t entry, int64_t low, int64_t high) except -1
    cdef bint explain_value(self, int64_t entry, int64_t value) except -1
    cdef bint ask(self, int64_t cause, int64_t note) except -1
    cdef int fall_back(self, int64_t cause, int64_t note) except -1
    cdef int64_t operator_of(self, int64_t entry, int64_t detail) noexcept
    cdef int64_t value_of(self, int64_t entry, int64_t need, int64_t detail) noexcept
