cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.learning.atoms cimport Atoms
from propcore.learning.graph cimport ImplicationGraph
from propcore.learning.log cimport Log
from propcore.learning.reason cimport Reason
from propcore.memory cimport Buffer, Workspace
from propcore.propagator cimport Propagator

cdef int64_t MAX_RECURSION

@cython.final
cdef class Analysis(Workspace):
    cdef ImplicationGraph graph
    cdef Log log
    cdef Reason reason
    cdef list[Buffer] buffers
    cdef Buffer clause, depth_stamps
    cdef int64_t stamp, open_count, kept_count, size, glue, jump_depth, effort
    cdef int64_t* stamps
    cdef int64_t* needs
    cdef int64_t* details
    cdef int64_t* verdicts
    cdef int64_t* proved_needs
    cdef int64_t* proved_details
    cdef int64_t* open
    cdef int64_t* kept
    cdef int64_t* slot_stamps
    cdef int64_t* slot_needs
    cdef int begin(self) except -1
    cdef int mark_premises(self) except -1
    cdef inline int64_t pop_latest(self) noexcept
    cdef inline bint is_one_fact(self, int64_t entry) noexcept
    cdef inline int resolve(self, int64_t entry) except -1
    @cython.locals(is_kept=bint)
    cdef bint learn(self, bint may_resolve) except -1
    cdef list decisions_behind(self)
    cdef int minimise(self) except -1
    cdef inline bint covers(self, int64_t entry, int64_t need, int64_t detail, int64_t other, int64_t other_detail) noexcept
    cdef bint follows(self, int64_t entry, int64_t need, int64_t detail, int64_t recursion) except -1
    cdef bint is_implied(self, int64_t entry, int64_t need, int64_t detail, int64_t recursion) except -1
    cdef int build_clause(self) except -1
    @cython.locals(is_new=bint)
    cdef int add_fact(self, int64_t entry, int64_t need, int64_t detail) except -1
    cdef int cover(self) except -1
