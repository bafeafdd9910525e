cimport cython
from propcore.constants cimport *
from propcore.search.choice cimport InputOrder
from propcore.search.values cimport Extreme
from propcore.trail cimport Trail
from propcore.variable cimport IntVar

cdef int64_t MAX_WIDTH

cdef class AdaptiveChoice(InputOrder):
    cdef int64_t* sizes
    cdef int64_t* scores
    cdef bint knows_sizes
    cdef double merit(self, int64_t position) noexcept

@cython.final
cdef class Picks(AdaptiveChoice):
    pass

@cython.final
cdef class Activity(AdaptiveChoice):
    pass

@cython.final
cdef class Impact(AdaptiveChoice):
    cdef int64_t* firsts
    cdef int64_t* lows
    cdef int64_t* impacts
    cdef int64_t place_of(self, int64_t position, int64_t value) noexcept
    cdef int64_t impact_of(self, int64_t position, int64_t value) noexcept

@cython.final
cdef class LeastImpact(Extreme):
    cdef Impact choice

@cython.final
cdef class FailureRate(AdaptiveChoice):
    cdef int64_t* decisions
    cdef int64_t* last_failures
    cdef int64_t failures

@cython.final
cdef class Rotation(InputOrder):
    cdef list makers, choices
    cdef InputOrder current
    cdef int64_t turn
