cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.local.best cimport Best
from propcore.local.cells cimport Cells
from propcore.local.stretches cimport Stretches
from propcore.local.cooling cimport Cooling
from propcore.local.graph cimport Graph
from propcore.local.kinds cimport *
from propcore.local.steering cimport Steering
from propcore.memory cimport Workspace
from propcore.search.randomness cimport Random

cdef int64_t STRETCHES, PATIENCE, FIRST_IMPORTANCE, CALL_FACTOR, MAX_REPAIRS, MAX_CANDIDATES, PERIOD, MAX_IMPORTANCE
cdef double LAST_RATE

@cython.final
cdef class Annealing(Workspace):
    cdef Graph graph
    cdef Steering steering
    cdef Random random
    cdef int64_t count, cost, stalled
    cdef Cells cells
    cdef Best best
    cdef Stretches stretches
    cdef bint is_lazy
    cdef Cooling cooling
    cdef int64_t* prices
    cdef int64_t* rivals
    cdef int64_t* free
    cdef int64_t* increments
    @cython.locals(largest=int64_t)
    cdef int weigh(self, int64_t constraint) except -1
    cdef void set_lazy(self, bint is_lazy) noexcept
    cpdef int run(self, int64_t work, double first_rate) except -1
    cdef inline int apply(self) except -1
    cdef int mend(self) except -1
    cdef int repair(self, int64_t penalty, int64_t steps) except -1
    @cython.locals(variable=int64_t, value=int64_t, penalty=int64_t, cost=int64_t)
    cdef bint repair_one(self, int64_t constraint) except -1
    cdef int move(self, double progress) except -1
    cdef bint begin_move(self) except -1
    cdef int64_t holder(self) noexcept
    @cython.locals(term=int64_t, gain=int64_t, found=int64_t)
    cdef bint offset_loss(self) except -1
