cimport cython
from propcore.bits cimport *
from propcore.memory cimport Workspace
from propcore.planning.decoder cimport Decoder
from propcore.planning.plan cimport Plan
from propcore.planning.project cimport FAR, Project
from propcore.sorting cimport sort_by

@cython.final
cdef class Sequences(Workspace):
    cdef Project project
    cdef Decoder decoder
    cdef int64_t none, stamp, first_changed, last_changed, low, high, makespan, critical
    cdef int64_t* machine_of
    cdef int64_t* row_of
    cdef int64_t* line
    cdef int64_t* bottoms
    cdef int64_t* tops
    cdef int64_t* modes
    cdef int64_t* machines
    cdef int64_t* rows
    cdef int64_t* lengths
    cdef int64_t* slots
    cdef int64_t* befores
    cdef int64_t* afters
    cdef int64_t* steps
    cdef int64_t* spans
    cdef int64_t* heads
    cdef int64_t* tails
    cdef int64_t* releases
    cdef int64_t* rests
    cdef int64_t* order
    cdef int64_t* positions
    cdef int64_t* marks
    cdef int64_t* moved
    cdef int64_t setup(self, int64_t machine, int64_t first, int64_t second) noexcept
    cdef int load(self, int64_t* modes, int64_t* starts) except -1
    cdef int focus(self, int64_t low, int64_t high) except -1
    cdef bint is_open(self, int64_t before, int64_t after) noexcept
    cdef void find_critical(self) noexcept
    cdef void set_mode(self, int64_t task, int64_t mode) noexcept
    cdef inline void link(self, int64_t machine, int64_t before, int64_t after) noexcept
    cdef void take(self, int64_t task) noexcept
    cdef void put(self, int64_t task, int64_t place) noexcept
    cdef bint move(self, int64_t task, int64_t mode, int64_t before) except -1
    cdef void transfer(self, int64_t task, int64_t mode, int64_t before) noexcept
    @cython.locals(step=int64_t)
    cdef bint reorder(self, int64_t task) noexcept
    cdef inline bint touches_marked(self, int64_t task, int64_t step) noexcept
    @cython.locals(time=int64_t)
    cdef int update(self) except -1
