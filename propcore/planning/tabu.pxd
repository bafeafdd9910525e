cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.memory cimport Workspace
from propcore.planning.plan cimport Plan, Snapshot
from propcore.planning.project cimport FAR, Project
from propcore.planning.sequences cimport Sequences
from propcore.search.randomness cimport Random

cdef int64_t REACH, TABLE, TENURE, CHECKING, FAILED_CHECKS

@cython.final
cdef class TabuSearch(Workspace):
    cdef Plan plan
    cdef Project project
    cdef Random random
    cdef Sequences shop
    cdef Snapshot candidate, valid
    cdef bint has_setups
    cdef readonly int64_t steps, record, passed, checks
    cdef int64_t patience, improved, size, failed, score, ties, task, mode, before, check_due, aspiration
    cdef int64_t* bans
    cdef int64_t* mode_bans
    cdef int64_t* path
    cdef int64_t* row
    cdef int64_t* times
    cpdef int restart(self) except -1
    cpdef int run(self, int64_t work, int64_t bound) except -1
    cdef void remember(self, Snapshot snapshot) noexcept
    @cython.locals(is_record=bint)
    cdef int check(self) except -1
    @cython.locals(first=int64_t)
    cdef int step(self) except -1
    cdef int trace(self) except -1
    @cython.locals(opens=bint)
    cdef int offer_block(self, int64_t low, int64_t high, bint is_first) except -1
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
