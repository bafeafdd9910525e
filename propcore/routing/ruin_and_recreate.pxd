cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.local.cooling cimport Cooling
from propcore.memory cimport Workspace
from propcore.routing.crossing cimport Crossing
from propcore.routing.insertion cimport Insertion
from propcore.routing.network cimport BARRED, Network
from propcore.routing.own_rules cimport OwnRules
from propcore.routing.tours cimport Tours
from propcore.search.randomness cimport Random
from propcore.sorting cimport sort_by

cdef int64_t REMOVED, LONGEST, MAX_RETRIED, ATTEMPTS, LEEWAY, RARELY

@cython.final
cdef class RuinAndRecreate(Workspace):
    cdef Tours tours
    cdef Network network
    cdef OwnRules rules
    cdef Insertion insertion
    cdef Crossing crossing
    cdef Random random
    cdef Clock clock
    cdef readonly Cooling cooling
    cdef int64_t waiting_count, stamp, lapses, excess, some_ruined
    cdef readonly int64_t steps, done, length, best_lapses
    cdef readonly double value, best_value
    cdef int64_t* waiting
    cdef int64_t* keys
    cdef int64_t* waits
    cdef int64_t* ruined
    cdef int64_t* absences
    cdef int64_t* best_after
    cdef int64_t* best_kinds
    cdef int64_t* best_settings
    cpdef int start_from(self, tours, settings) except -1
    cdef int take_stock(self) except -1
    cpdef int run(self, int64_t work) except -1
    cdef int step(self) except -1
    @cython.locals(total=int64_t)
    cdef int64_t absence(self) noexcept
    @cython.locals(loss=double, is_taken=bint, is_nearer=bint)
    cdef bint judge(self, int64_t absence) except -1
    cdef int rebuild(self) except -1
    cdef int64_t cross(self) except -2
    cdef int64_t choose_seed(self) except -1
    cdef int ruin(self, int64_t seed) except -1
    cdef int take_out(self, int64_t stop) except -1
    cdef inline void wait(self, int64_t stop) noexcept
    cdef int remove_string(self, int64_t stop, int64_t length) except -1
    @cython.locals(is_eager=bint, limit=double)
    cdef int recreate(self) except -1
    cdef int64_t key_of(self, int64_t stop, int64_t order) except? -1
    @cython.locals(is_swap=bint)
    cdef int change_kinds(self, int64_t route) except -1
    cdef bint may_suit(self, int64_t route, int64_t kind) noexcept
