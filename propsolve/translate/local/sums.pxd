cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.local.kinds cimport *
from propcore.local.nodes cimport HIGH, LOW, Nodes
from propcore.memory cimport Buffer

cdef int64_t MAX_INNER

@cython.final
cdef class SumReader:
    cdef Nodes nodes
    cdef Clock clock
    cdef object bounds, defined
    cdef readonly dict free
    cdef dict named
    cdef Buffer members, weights, is_member
    cdef int64_t size, constant, low, high, limit, most_edges
    cdef bint is_free(self, x) except -1
    @cython.locals(place=Py_ssize_t, inner=Py_ssize_t)
    cdef int flattened(self, list parts, list factors) except -1
    cdef list leaves_among(self, list parts)
    @cython.locals(constant=object, totals=dict, place=Py_ssize_t)
    cdef int gather(self, list parts, list factors, read) except -1
    @cython.locals(amount=int64_t)
    cdef int add(self, int64_t node, weight) except -1
    @cython.locals(kept=int64_t)
    cdef int measure(self) except -1
    cdef int64_t sign(self) noexcept
    cdef int64_t node(self, int64_t sign, int64_t constant) except -1
    @cython.locals(first=int64_t, last=int64_t, symbol=str)
    cpdef bint require(self, root, read) except -1
