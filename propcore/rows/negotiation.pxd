cimport cython
from propcore.bits cimport *
from propcore.local.best cimport Best
from propcore.local.graph cimport Graph
from propcore.local.kinds cimport *
from propcore.memory cimport Workspace
from propcore.rows.beam cimport ENDLESS, Beam
from propcore.rows.links cimport Links
from propcore.rows.row cimport MAX_TOTALS, Row
from propcore.rows.split cimport Split
from propcore.search.randomness cimport Random

cdef int64_t WIDTH, WIDEST, TRIES, HARDNESS
cdef double PACE, NOISE, POLISHING

@cython.final
cdef class Negotiation(Workspace):
    cdef Split split
    cdef Graph graph
    cdef list[Row] rows
    cdef Best best
    cdef Random random
    cdef Links links
    cdef Beam beam
    cdef int64_t turn
    cdef readonly int64_t sweep, sweeps
    cdef readonly double scale
    cdef double first_leeway, last_leeway, noise
    cdef int64_t* labels
    cdef int64_t* order
    cpdef int take_up(self) except -1
    @cython.locals(leeway=double)
    cdef int set_leeway(self) except -1
    @cython.locals(had_solution=bint)
    cpdef int run(self, int64_t work) except -1
    @cython.locals(is_sound=bint)
    cdef int respond(self, Row row) except -1
    @cython.locals(is_free=bint)
    cdef int price(self, Row row, double noise) except -1
    cdef double cost_of(self, Row row) noexcept
    @cython.locals(total=int64_t)
    cdef int64_t faults(self, Row row) noexcept
    cdef bint try_out(self, Row row, int64_t faults) except -1
