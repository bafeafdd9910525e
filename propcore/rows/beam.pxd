cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.memory cimport Workspace
from propcore.rows.row cimport Row

cdef double ENDLESS, STEP, DOUBT, STEEPNESS

@cython.final
cdef class Beam(Workspace):
    cdef Clock clock
    cdef bint merges
    cdef int64_t room, width, count, key
    cdef double offset
    cdef double* costs
    cdef double* weights
    cdef double* bounds
    cdef double* rates
    cdef double* floors
    cdef double* slopes
    cdef double* sums
    cdef double* ranks
    cdef int64_t* rests
    cdef int64_t* targets
    cdef int64_t* parents
    cdef int64_t* arcs
    cdef int64_t* used
    cdef int64_t* keys
    cdef int64_t solve(self, Row row, double limit, double scale) except -1
    cdef void trace(self, Row row, int64_t path, int64_t* labels) noexcept
    cdef double relax(self, Row row) except? -1
    cdef void find_floor(self, Row row, int64_t resource) noexcept
    cdef double misfit(self, Row row, int64_t resource) noexcept
    cdef void adjust(self, Row row, double gap) noexcept
    cdef int extend(self, Row row, int64_t layer, double limit) except -1
    cdef inline double surcharge(self, Row row, int64_t layer, int64_t parent, int64_t arc) noexcept
    cdef inline void keep(self, int64_t first, int64_t parent, int64_t arc, double rank) noexcept
    cdef inline void put(self, int64_t first, int64_t place, int64_t parent, int64_t arc, double rank) noexcept
