cimport cython
from propcore.bits cimport *
from propcore.constants cimport *
from propcore.local.cooling cimport Cooling
from propcore.memory cimport Workspace
from propcore.planning.decoder cimport Decoder
from propcore.planning.lists cimport ListMoves
from propcore.planning.plan cimport Plan, Snapshot
from propcore.planning.project cimport FAR, Project
from propcore.planning.timetables cimport Timetables
from propcore.search.randomness cimport Random
from propcore.planning.roles cimport *

cdef int64_t MOVES
cdef double RISE, FALL

@cython.final
cdef class ListAnnealing(Workspace):
    cdef Plan plan
    cdef Project project
    cdef Decoder decoder
    cdef Random random
    cdef ListMoves moves
    cdef readonly Cooling cooling
    cdef Snapshot current
    cdef Timetables mirror
    cdef bint justifies
    cdef int64_t touched_count, cursor, overspent
    cdef double price
    cdef readonly int64_t cost, violation, done, length
    cdef int64_t* floors
    cdef int64_t* margins
    cdef int64_t* tails
    cdef int64_t* touched
    cdef int64_t* old_starts
    cdef int64_t* old_ends
    cdef int64_t* old_faults
    cdef int64_t* is_stale
    cdef int measure(self) except -1
    cpdef int restart(self, int64_t length, double first_rate, double last_rate, bint justifies) except -1
    cdef int drop_wishes(self) except -1
    cdef bint is_no_worse(self) except -1
    cdef int take_stock(self) except -1
    cpdef int run(self, int64_t work, int64_t bound) except -1
    cdef int sort_list(self) except -1
    cdef void raise_floors(self, int64_t first, int64_t last) noexcept
    cdef int64_t some_distance(self, int64_t most) except -1
    cdef bint shift(self, int64_t position) except -1
    cdef bint change_mode(self, int64_t task) except -1
    cdef void swap_modes(self) noexcept
    @cython.locals(is_made=bint)
    cdef int local_move(self) except -1
    cdef int try_move(self, int64_t task, int64_t wish) except -1
    cdef int justified_move(self) except -1
    cdef int schedule_backwards(self) except -1
    @cython.locals(is_hopeful=bint, horizon=int64_t, limit=int64_t, slack=int64_t)
    cdef bint decode(self, double allowance) except -1
    cdef inline int64_t replace(self, int64_t group) except? -1
    @cython.locals(is_same=bint)
    cdef inline bint has_moved(self, int64_t task) noexcept
    cdef double surcharge(self) except? -1
    @cython.locals(loss=double)
    cdef bint judge(self, bint is_decoded, double allowance) except -1
    cdef int restore(self) except -1
    cdef int64_t stamp, unsettled_count
    cdef int64_t* old_links
    cdef int64_t* is_relinked
    cdef int64_t* unsettled
    cdef inline void copy_links(self, int64_t task, int64_t* source, int64_t* target) noexcept
    cdef void compare_links(self, int64_t task) noexcept
    cdef void set_unsettled(self, int64_t mode, bint is_unsettled) noexcept
