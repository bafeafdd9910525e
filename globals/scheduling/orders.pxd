cimport cython
from propcore.memory cimport Buffer
from propcore.propagator cimport *

cdef bint refute_precedence(Reason reason, IntVar start, IntVar duration, IntVar following, int64_t gap) except -1

@cython.final
cdef class PairOrders(Propagator):
    cdef readonly int64_t count
    cdef int64_t* flags
    cdef int64_t* gaps
    cdef int64_t* families
    cdef int64_t stride
    cdef bint is_mandatory
    cdef inline int64_t gap(self, int64_t task, int64_t other) noexcept
    cdef inline bint may_precede(self, int64_t task, int64_t other) noexcept
    @cython.locals(is_chosen=bint)
    cdef inline int revise(self, int64_t task, int64_t other) except -1
    cdef int revise_optional(self, int64_t task, int64_t other) except -1
    cdef inline int push(self, int64_t task, int64_t other) except -1
    cdef bint explain_not_before(self, Reason reason, int64_t task, int64_t other) except -1
    cpdef int complete(self, Buffer solution) except -1
