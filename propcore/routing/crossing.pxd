cimport cython
from propcore.bits cimport *
from propcore.memory cimport Workspace
from propcore.routing.network cimport Network
from propcore.routing.tours cimport Tours
from propcore.search.randomness cimport Random

cdef int64_t CLOSE

@cython.final
cdef class Crossing(Workspace):
    cdef Tours tours
    cdef Network network
    cdef Random random
    cdef int64_t size, other_route
    cdef int64_t* stops
    @cython.locals(is_same=bint)
    cdef bint cross(self, int64_t stop, double limit) except -1
    cdef double change(self, int64_t stop, int64_t other, int64_t head, int64_t second_tail, int64_t second_head) noexcept
    cdef bint is_in_time(self, int64_t tail, int64_t head) noexcept
    cdef bint gather(self, int64_t node, bint is_backward, int64_t last) noexcept
    cdef int move(self, int64_t first, int64_t end, int64_t tail, bint is_reversed) except -1
    cdef bint reverse(self, int64_t stop, int64_t other) except -1
    cdef bint exchange(self, int64_t stop, int64_t other, bint is_turned) except -1
    @cython.locals(gained=int64_t)
    cdef bint nearly_fits(self, int64_t route, int64_t middle) noexcept
    cdef bint regroup(self, int64_t stop) except -1
