cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.local.graph cimport Graph
from propcore.memory cimport Workspace
from propcore.planning.decoder cimport Decoder
from propcore.planning.project cimport FAR, Project
from propcore.search.randomness cimport Random
from propcore.planning.roles cimport *

@cython.final
cdef class Snapshot(Workspace):
    cdef readonly int64_t violation, cost
    cdef int64_t* modes
    cdef int64_t* wishes
    cdef int64_t* starts
    cdef int64_t* order

@cython.final
cdef class Plan(Workspace):
    cdef readonly Project project
    cdef readonly Snapshot best
    cdef Graph graph
    cdef Clock clock
    cdef readonly Decoder decoder
    cdef readonly Random random
    cdef int64_t budgets, cost_node, others, calls, size, chooser_count, delayable_count, change_count, stamp
    cdef int64_t* nodes
    cdef int64_t* defaults
    cdef int64_t* values
    cdef int64_t* best_values
    cdef int64_t* first_writes
    cdef int64_t* variables
    cdef int64_t* start_weights
    cdef int64_t* end_weights
    cdef int64_t* constants
    cdef int64_t* first_writers
    cdef int64_t* writers
    cdef int64_t* is_linked
    cdef int64_t* is_delayable
    cdef int64_t* delayables
    cdef int64_t* choosers
    cdef int64_t* changed
    cdef int64_t* old_modes
    cdef int64_t* is_locked
    cdef int64_t* settled
    cdef int find_links(self, delayable) except -1
    cdef inline int put(self, int64_t variable, int64_t value) except -1
    cdef int write(self, int64_t task) except -1
    cdef int64_t overspending(self) except? -1
    cdef int64_t cost(self) except? -1
    cdef int64_t lapses(self) except? -1
    cdef int64_t violation(self) except? -1
    cdef int set_mode(self, int64_t task, int64_t mode) except -1
    cdef bint choose(self, int64_t task, int64_t mode) except -1
    cdef bint adopt(self, int64_t task, int64_t mode) except -1
    cdef int64_t disagreement(self, int64_t mode) noexcept
    @cython.locals(found=int64_t)
    cdef int64_t agreeing(self, int64_t task) except? -1
    cdef bint choose_any(self, int64_t task) except -1
    cdef int undo(self, int64_t count) except -1
    cdef void commit(self) noexcept
    cdef int evaluate(self) except -1
    cdef void note(self, int64_t violation, int64_t cost) noexcept
    cdef void save(self, Snapshot snapshot, int64_t violation, int64_t cost) noexcept
    cdef int load(self, Snapshot snapshot) except -1
    @cython.locals(distance=int64_t, is_met=bint, is_timed=bint)
    cpdef int follow(self, values) except -1
    cdef int write_setups(self, int64_t mode, bint is_taken) except -1
