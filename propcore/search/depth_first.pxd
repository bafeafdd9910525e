cimport cython
from propcore.constants cimport *
from propcore.memory cimport Workspace
from propcore.search.counters cimport Counters
from propcore.search.hints cimport Hints
from propcore.search.literals cimport impose
from propcore.search.objective cimport Objective
from propcore.search.path cimport Path
from propcore.search.phase cimport Phase
from propcore.store cimport Store
from propcore.variable cimport IntVar

@cython.final
cdef class DepthFirst(Workspace):
    cdef readonly Store store
    cdef readonly Objective objective
    cdef readonly Hints hints
    cdef readonly list[Phase] phases
    cdef readonly list[IntVar] vars
    cdef readonly Path path
    cdef int64_t* phase_of
    cdef int64_t* starts
    cdef int64_t chosen
    cdef bint must_backtrack, is_paused
    cdef public bint is_recording, exhausted
    cdef readonly bint has_skipped
    cdef readonly Counters counters
    cdef public int64_t node_pause, failure_pause, work_pause, max_discrepancies, discrepancy_depth
    cdef public int64_t least_discrepancies

    cpdef bint next_solution(self) except -1
    cdef inline bint is_due(self) noexcept
    cdef bint lacks_room(self, int64_t lost) except -1
    cpdef int allow_failures(self, int64_t failures) except -1
    cpdef bint has_solution(self) except -1
    cpdef int count_up_to(self, int64_t solutions) except -1
    cpdef bint follows_hints(self) noexcept
    cdef inline int64_t deciding_phase(self) except -1
    cdef inline bint strays_first(self) noexcept
    cdef inline bint descend(self, Phase phase) except -1
    cpdef int suppose(self, IntVar x, int64_t operator, int64_t value) except -1
    cpdef int take_back(self) except -1
    cdef inline int undo(self) except -1
    cdef inline bint refute(self) except -1
    cdef int record_refutation(self, int64_t number, int64_t operator, int64_t value) except -1
    cdef bint branch(self, int64_t number, int64_t operator, int64_t value, bint is_left) except -1
    cpdef bint propagate(self) except -1
    cdef int count_failure(self, list[Phase] phases) except -1
    cdef int count_restart(self) except -1
    cdef int record_solution(self) except -1
    cdef bint is_in_helpers(self) noexcept
    cdef bint leave_solution(self) except -1
    cpdef int forget(self) except -1

cpdef tuple values_of(list[IntVar] variables)
