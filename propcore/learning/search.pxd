cimport cython
from propcore.constants cimport *
from propcore.learning.analysis cimport Analysis
from propcore.learning.atoms cimport Atoms
from propcore.learning.clauses cimport ClauseStore
from propcore.learning.graph cimport ImplicationGraph
from propcore.learning.log cimport Log
from propcore.learning.reason cimport Reason
from propcore.memory cimport Buffer, Workspace
from propcore.observer cimport Observer
from propcore.search.depth_first cimport DepthFirst
from propcore.search.literals cimport holds, impose
from propcore.search.phase cimport Phase
from propcore.store cimport Store
from propcore.variable cimport IntVar

cdef int64_t MAX_SHARED_GLUE, MAX_SHARED_SIZE

@cython.final
cdef class ConflictDriven(Workspace):
    cdef readonly DepthFirst tree
    cdef readonly Store store
    cdef readonly Log log
    cdef readonly ClauseStore clauses
    cdef readonly ImplicationGraph graph
    cdef Analysis analysis
    cdef Atoms atoms
    cdef public list[Phase] phases
    cdef public bint uses_activity
    cdef public object short_clauses, inspect
    cdef readonly object core
    cdef readonly int64_t glue_sum, depth_sum
    cdef public int64_t failure_pause, work_pause
    cdef int64_t assumption_count, enforced, first_helper_depth
    cdef Buffer assumptions, cursors
    cdef readonly Buffer best
    cdef bint is_paused
    cdef Phase branching
    cdef int64_t branched
    cpdef int cover_variables(self) except -1
    cpdef bint next_solution(self) except -1
    cpdef bint propagate(self) except -1
    cdef bint recover(self) except -1
    cdef int jump_and_assert(self, int64_t glue) except -1
    cpdef int jump_to(self, int64_t depth) except -1
    cdef bint decide(self) except -1
    cdef bint assume(self) except -1
    cdef bint decide_by(self, Phase phase) except -1
    cdef bint decide_by_activity(self) except -1
    cdef int branch(self, IntVar x, int64_t operator, int64_t value, int64_t cursor) except -1
    cdef int count_node(self, IntVar x, int64_t operator, int64_t value, bint is_left) except -1
    cpdef int note_solution(self) except -1
    cpdef int note_value(self, IntVar x, int64_t value) except -1
    cpdef int restart(self) except -1
    @cython.locals(is_range=bint)
    cpdef bint exclude_solution(self) except -1
