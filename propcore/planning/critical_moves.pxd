cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.memory cimport Workspace
from propcore.planning.plan cimport Plan
from propcore.planning.project cimport FAR, Project
from propcore.planning.sequences cimport Sequences
from propcore.search.randomness cimport Random

cdef int64_t REACH, TABLE, TENURE

@cython.final
cdef class CriticalMoves(Workspace):
    cdef Plan plan
    cdef Project project
    cdef Random random
    cdef Sequences shop
    cdef bint has_setups
    cdef int64_t steps, record, aspiration, thrift, size, score, ties, task, mode, before
    cdef int64_t* bans
    cdef int64_t* mode_bans
    cdef int64_t* path
    cdef int64_t* row
    cdef int64_t* times
    @cython.locals(first=int64_t)
    cdef bint step(self) except -1
    cdef int trace(self) except -1
    cdef int64_t last_critical(self) except -1
    @cython.locals(opens=bint, closes=bint)
    cdef int offer_block(self, int64_t low, int64_t high, bint is_first, bint is_last) except -1
    cdef inline int64_t ban_of(self, int64_t first, int64_t second) noexcept
    @cython.locals(is_banned=bint)
    cdef void offer_shift(self, int64_t origin, int64_t end) noexcept
    cdef inline bint may_follow(self, int64_t task, int64_t other) noexcept
    cdef inline bint may_precede(self, int64_t task, int64_t other) noexcept
    cdef inline bint may_lead(self, int64_t first, int64_t second) noexcept
    cdef inline int64_t estimate(self, int64_t machine, int64_t before, int64_t count, int64_t after) noexcept
    cdef inline int64_t setup(self, int64_t machine, int64_t first, int64_t second) noexcept
    cdef int offer_modes(self, int64_t task) except -1
    cdef inline void offer(self, int64_t estimate, bint is_banned, int64_t task, int64_t mode, int64_t before) noexcept
    @cython.locals(is_made=bint)
    cdef int make_move(self) except -1
