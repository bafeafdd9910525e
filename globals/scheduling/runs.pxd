cimport cython
from propcore.propagator cimport *
from propcore.sorting cimport sort_by

@cython.final
cdef class RunTable(Propagator):
    cdef int64_t count, capacity, given, events_count, groups
    cdef object holds
    cdef int64_t* families
    cdef int64_t* sizes
    cdef int64_t* times
    cdef int64_t* changes
    cdef int64_t* order
    cdef int64_t* leaders
    cdef int64_t* loads
    cdef inline bint is_placed(self, int64_t task) noexcept
    cdef inline int64_t runs_for(self, int64_t load) noexcept
    @cython.locals(group=int64_t)
    cdef void tabulate(self) noexcept
    cdef inline bint may_join(self, int64_t task, int64_t group) noexcept
    cdef int64_t nearest(self, int64_t time, int64_t length, int64_t need, int64_t step) noexcept
    cdef int narrow(self, int64_t task) except -1
