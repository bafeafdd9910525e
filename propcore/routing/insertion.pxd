cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.memory cimport Workspace
from propcore.routing.network cimport BARRED, Network
from propcore.routing.own_rules cimport OwnRules
from propcore.routing.tours cimport Tours
from propcore.search.randomness cimport Random

cdef int64_t NEIGHBOURS, BLINK, MAX_TRIALS
cdef double ENDLESS

@cython.final
cdef class Insertion(Workspace):
    cdef Tours tours
    cdef Network network
    cdef OwnRules rules
    cdef Random random
    cdef bint tries, consults, opens_tour, is_mending
    cdef int64_t stop, partner, stamp, count, room, blink, route, kind, place, finish, busy, last_leave
    cdef double bar, penalty, fee_part, surcharge, rate
    cdef double* prices
    cdef double* surcharges
    cdef int64_t* tails
    cdef int64_t* seconds
    cdef int64_t* kinds
    cdef int64_t* route_stamps
    cdef int64_t* route_kinds
    cdef int64_t* tail_stamps
    @cython.locals(is_watched=bint)
    cdef bint put_back(self, int64_t stop, double limit) except -1
    cdef bint choose(self, double limit) except -1
    cdef int apply(self, int64_t candidate) except -1
    cdef double standing(self) except? -1
    @cython.locals(best=int64_t, least=double, hope=double, cheapest=int64_t)
    cdef int64_t try_out(self, double limit) except -2
    @cython.locals(places=int64_t)
    cdef bint look_near(self) noexcept
    @cython.locals(is_inner=bint)
    cdef inline bint may_follow(self, int64_t tail, int64_t head, int64_t gap) noexcept
    cdef void look_everywhere(self) noexcept
    cdef void look_at_new_tours(self) noexcept
    cdef inline bint enter(self, int64_t route) noexcept
    cdef inline bint carries(self, int64_t route, int64_t kind) noexcept
    cdef void find_kind(self, int64_t route) noexcept
    cdef inline void offer(self, int64_t tail) noexcept
    cdef void offer_pair(self, int64_t tail, int64_t added) noexcept
    cdef bint fits_load(self, int64_t tail, int64_t stop) noexcept
    cdef inline void keep(self, double price, int64_t tail, int64_t second) noexcept
    cdef inline void set_out(self, int64_t tail) noexcept
    cdef inline bint visit(self, int64_t stop) noexcept
    @cython.locals(extra=int64_t)
    cdef inline double go_on(self, int64_t stop, int64_t head) noexcept
