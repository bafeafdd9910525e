cimport cython
from propcore.bits cimport *
from propcore.memory cimport Workspace
from propcore.planning.roles cimport *

cdef int64_t FAR

@cython.final
cdef class Project(Workspace):
    cdef readonly int64_t count, groups, movable, goal, last_block
    cdef readonly bint has_reservoirs, has_roles
    cdef readonly object resources, modes, uses
    cdef int64_t* first_tasks
    cdef int64_t* group_of
    cdef int64_t* earliest_starts
    cdef int64_t* latest_starts
    cdef int64_t* earliest_ends
    cdef int64_t* latest_ends
    cdef int64_t* first_modes
    cdef int64_t* shortest
    cdef int64_t* longest
    cdef int64_t* first_uses
    cdef int64_t* sources
    cdef int64_t* targets
    cdef int64_t* lags
    cdef int64_t* from_ends
    cdef int64_t* to_ends
    cdef int64_t* source_modes
    cdef int64_t* target_modes
    cdef int64_t* first_ins
    cdef int64_t* first_outs
    cdef int64_t* first_backs
    cdef int64_t* outs
    cdef int read_arcs(self, list forward, arcs) except -1
    cdef int64_t* column(self, rows, Py_ssize_t place) except NULL
    cdef int64_t* offsets(self, lists) except NULL
    cdef int64_t* runs(self, int64_t* tasks, int64_t first, int64_t last) except NULL
    cdef bint holds(self, int64_t arc, int64_t* modes) noexcept
    cdef int64_t span(self, int64_t arc, int64_t* modes) noexcept
