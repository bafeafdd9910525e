cimport cython
from globals.strong.level cimport Level
from propcore.propagator cimport *
from propcore.store cimport Store, FixpointHook

cdef int64_t ALLOWANCE, BUILD_PATIENCE, PATIENCE, RUNS_ON_TRIAL, MAX_SAVINGS, AUDIT_PERIOD

@cython.final
cdef class Candidate(Workspace):
    cdef object build
    cdef readonly Level level
    cdef Cells sizes
    cdef int64_t price, resume_at, balance, grant, next_audit, blamed
    cdef readonly int64_t spent, runs, failures, audits, worth, rests
    cdef int start(self, Store store) except -1
    cdef bint catch_up(self, Level level, bint is_news) except -1
    cdef bint enforce(self, Store store) except -1

@cython.final
cdef class AutoConsistency(FixpointHook):
    cdef Store store
    cdef object survey
    cdef readonly list[Candidate] candidates
    cdef Candidate audited
    cdef Cell within_audit
    cdef bint eager
    cdef int64_t number, allowance, strong_work, last_run, last_step, resume_at, audit_start, audit_limit
    cdef inline int64_t ordinary_work(self) noexcept
    cdef int64_t due(self, int64_t price) noexcept
    cdef int take_survey(self) except -1
    cdef bint apply(self, Candidate candidate, int64_t now) except -1
    cdef void reward(self, Candidate candidate, int64_t work) noexcept
    cdef bint begin_audit(self, Candidate candidate) except -1
    cdef int watch_audit(self, Candidate candidate) except -1
