cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.learning.reason cimport Reason
from propcore.memory cimport Workspace
from propcore.queue cimport Queue
from propcore.trail cimport Cell, CellPair, Cells, Trail
from propcore.variable cimport IntVar

cdef IntVar source_of(IntVar x)

cdef extern from *:
    # A truth value in one byte.
    ctypedef bint ByteFlag "unsigned char"

cdef class Propagator(Workspace):
    cdef readonly list[IntVar] vars
    cdef Peek** peek
    cdef readonly int64_t arity
    cdef readonly int priority
    cdef readonly ByteFlag idempotent, incremental
    cdef ByteFlag started, has_short_reasons
    cdef public int constraint
    cdef int reason_cost, task, woken_task
    cdef int64_t first_slot
    cdef Queue queue
    cdef readonly Trail trail
    cdef Clock clock

    @cython.final
    cdef int init_in_place(self, list variables, int priority, bint idempotent, bint incremental) except -1
    cdef void expect_short_reasons(self) noexcept
    cdef bint repeats_a_variable(self) except -1
    cdef void join(self, Queue queue, Clock clock) noexcept
    cdef int attach(self, Queue queue, Clock clock) except -1
    cdef int64_t events(self, int64_t index) except -1
    cdef int setup(self) except -1
    cdef int propagate(self) except -1
    cdef int on_event(self, int64_t index, int64_t events) except -1
    cdef bint explain(self, Reason reason) except -1
    cdef bint is_reason_short(self, int64_t note) noexcept
    cdef int explain_by_scope(self, Reason reason) except -1
    cdef void defer(self, int64_t priority) noexcept
    @cython.final
    cdef bint has_events(self) noexcept
