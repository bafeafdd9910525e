cimport cython
from propcore.bits cimport *
from propcore.local.kinds cimport *
from propcore.memory cimport Workspace
from propcore.rows.diagram cimport RowDiagram
from propcore.rows.split cimport Split

cdef int64_t MAX_TOTALS

@cython.final
cdef class Row(Workspace):
    cdef Split split
    cdef RowDiagram diagram
    cdef bint is_valid
    cdef int64_t number, first, length, span, count, largest_cost
    cdef double* multipliers
    cdef double* tables
    cdef int64_t* path
    cdef int64_t* is_allowed
    cdef int64_t* costs
    cdef int64_t* link_starts
    cdef int64_t* links
    cdef int64_t* amounts
    cdef int64_t* nodes
    cdef int64_t* bases
    cdef int64_t* uses
    cdef int64_t* lows
    cdef int64_t* highs
    cdef int64_t* steps
    cdef int64_t* units
    cdef int64_t* least
    cdef int64_t* most
    cdef int64_t* flat(self, values) except NULL
    @cython.locals(label=int64_t, node=int64_t, effects=list, wide=list, key=tuple)
    cdef list find_effects(self)
    cdef bint has_cost(self, int64_t tally) noexcept
    cdef object find_resources(self, labels, tallies, amounts)
    cdef int64_t* from_each_on(self, by_layer) except NULL
    @cython.locals(state=int64_t)
    cdef void follow(self) noexcept
    @cython.locals(total=int64_t)
    cdef int64_t total(self, int64_t resource) noexcept
    cdef double charge(self, int64_t resource, int64_t total) noexcept
