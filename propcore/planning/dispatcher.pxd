cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.memory cimport Workspace
from propcore.planning.decoder cimport Decoder
from propcore.planning.plan cimport Plan
from propcore.planning.project cimport FAR, Project
from propcore.sorting cimport sort_by

@cython.final
cdef class Dispatcher(Workspace):
    cdef Plan plan
    cdef Project project
    cdef Decoder decoder
    cdef int64_t active_count, first_word
    cdef int64_t* dues
    cdef int64_t* weights
    cdef int64_t* works
    cdef int64_t* priorities
    cdef int64_t* ranks
    cdef int64_t* by_rank
    cdef int64_t* waits
    cdef int64_t* ready
    cdef int64_t* active
    cdef int64_t* bids
    cdef int64_t* bid_times
    cdef int meet_budgets(self) except -1
    cdef int measure(self) except -1
    cdef int move(self, int64_t task, int64_t start) except -1
    cdef int64_t cost_at(self, int64_t task, int64_t start) except? -1
    cdef int probe(self, int64_t task) except -1
    @cython.locals(is_frozen=bint)
    cpdef int repair(self, bint frozen_first) except -1
    cpdef int run(self, int64_t width, int64_t lean, bint by_weight, bint by_cost, int64_t noise) except -1
    cdef int rank(self, bint by_weight, int64_t noise) except -1
    cdef int release_after(self, int64_t group) except -1
    cdef bint activate(self, int64_t lean) except -1
    @cython.locals(best=int64_t)
    cdef int64_t winner(self, int64_t lean) except -1
    cdef int64_t bid(self, int64_t group, int64_t lean) except? -1
    cdef int64_t start_of(self, int64_t task) noexcept
    @cython.locals(is_late=bint, cost=int64_t)
    cdef int choose_mode(self, int64_t task, bint by_cost) except -1
