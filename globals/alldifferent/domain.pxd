cimport cython
from globals.alldifferent.hall cimport HallSets
from globals.alldifferent.value cimport AllDifferentValue
from globals.components cimport Components
from propagators.pacing cimport allocate, pace, pace_change
from propcore.propagator cimport *

cdef class AllDifferentDomain(AllDifferentValue):
    cdef int64_t events_seen
    cdef int64_t* matches
    cdef int64_t* owners
    cdef int64_t* parents
    cdef int64_t* visits
    cdef int64_t* frontier
    cdef int64_t* nodes
    cdef int64_t base, span, visit
    cdef HallSets hall_sets
    cdef bint tabled
    cdef Components graph
    @cython.final
    cdef inline int64_t owner(self, int64_t value) except -2
    @cython.final
    cdef inline void unmatch(self, int64_t index) noexcept
    @cython.final
    cdef void drop_lost_matches(self) noexcept
    @cython.final
    cdef inline void match(self, int64_t index, int64_t value) noexcept
    @cython.final
    cdef bint augment(self, int64_t start) except -1
    @cython.final
    cdef int build_graph(self) except -1
    cdef int prune(self) except -1
    cdef bint is_spared(self, int64_t index) noexcept
