cimport cython
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.creep cimport CreepWatch
from propcore.observer cimport Observer
from propcore.propagator cimport Propagator
from propcore.queue cimport Queue
from propcore.trail cimport Trail
from propcore.variable cimport IntVar

cdef class FixpointHook(Propagator):
    cdef bint follow(self, bint consistent) except -1

@cython.final
cdef class Store:
    cdef readonly Trail trail
    cdef readonly Queue queue
    cdef readonly Clock clock
    cdef readonly list[IntVar] variables
    cdef readonly list propagators
    cdef public FixpointHook fixpoint_hook
    cdef public Observer observer
    cdef public Propagator standing
    cdef CreepWatch creep_watch
    cdef readonly int64_t propagations
    cdef int64_t steps, patience

    cpdef IntVar new_variable(self, ranges)
    cpdef int add(self, Propagator propagator) except -1
    cpdef int retire(self, Propagator propagator) except -1
    cpdef bint propagate(self) except -1
    cdef bint run_queue(self) except -1
    cpdef int watch_for_creep(self, CreepWatch watch) except -1
    cdef inline int count_step(self) except -1
    cdef inline int run(self, Propagator propagator, int64_t task) except -1
    cdef int run_observed(self, Observer observer, Propagator propagator, int64_t task) except -1
    cdef inline int deliver_events(self, Propagator propagator) except -1
    cpdef int64_t culprit(self) noexcept
