cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.memory cimport Workspace
from propcore.planning.critical_moves cimport CriticalMoves
from propcore.planning.plan cimport Plan, Snapshot
from propcore.planning.project cimport Project
from propcore.planning.sequences cimport Sequences

cdef int64_t CHECKING, FAILED_CHECKS

@cython.final
cdef class TabuSearch(Workspace):
    cdef Plan plan
    cdef Project project
    cdef Sequences shop
    cdef CriticalMoves moves
    cdef Snapshot candidate, valid
    cdef readonly int64_t steps, record, passed, checks
    cdef int64_t patience, improved, failed, check_due, restarts
    cdef int64_t* kept_modes
    cdef int64_t* kept_positions
    cpdef int restart(self) except -1
    cpdef int run(self, int64_t work, int64_t bound, int64_t width, int64_t window_patience) except -1
    @cython.locals(idle=int64_t)
    cdef int search_window(self, int64_t width, int64_t patience) except -1
    cdef void keep(self, int64_t first, int64_t last) noexcept
    cdef void remember(self, Snapshot snapshot) noexcept
    @cython.locals(is_record=bint)
    cdef int check(self) except -1
