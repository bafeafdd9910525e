cimport cython
from propcore.bits cimport *
from propcore.local.graph cimport Graph
from propcore.memory cimport Workspace
from propcore.rows.row cimport Row

cdef double SPEEDING, BRAKING

@cython.final
cdef class Links(Workspace):
    cdef Graph graph
    cdef int64_t cost, count
    cdef double hardness, leeway
    cdef int64_t* nodes
    cdef int64_t* units
    cdef int64_t* is_even
    cdef int64_t* own
    cdef double* prices
    cdef double* paces
    cdef double* below
    cdef double* above
    cdef int read(self, Row row) except -1
    cdef double change(self, int64_t link, int64_t value, double hardness) except? -1
    cdef int measure(self, int64_t link) except -1
    cdef double steepest(self) except? -1
    cdef int reprice(self, double least_pace) except -1
    cdef void count_in(self, Row row, int64_t sign) noexcept
    cdef int refresh(self, Row row, int64_t label) except -1
    cdef double charge(self, int64_t link, int64_t amount) except? -1
