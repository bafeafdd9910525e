cimport cython
from propcore.propagator cimport *

cdef int64_t MIN_RUNS, MAX_BACKOFF

@cython.final
cdef class CreepWatch(Propagator):
    cdef int64_t position, patience, least_patience, window_start
    cdef object refute, facts
    cdef dict runs
    cdef int see(self, int64_t steps) except -1
    cdef int judge(self) except -1
