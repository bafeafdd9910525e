cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.memory cimport Buffer, Workspace
from propcore.routing.network cimport BARRED, Network
from propcore.routing.timing cimport Timing

cdef int64_t LINKED, UNLINKED, RETYPED, SET

@cython.final
cdef class Tours(Workspace):
    cdef readonly Network network
    cdef readonly Clock clock
    cdef Timing timing
    cdef Buffer journal
    cdef bint walks, keeps_times
    cdef int64_t size, end, stale_count, news_count
    cdef readonly int64_t used, cost, distance, faulty, missing
    cdef int64_t* after
    cdef int64_t* before
    cdef int64_t* route_of
    cdef int64_t* places
    cdef int64_t* legs
    cdef int64_t* slots
    cdef int64_t* slot_of
    cdef int64_t* kinds
    cdef int64_t* spare
    cdef int64_t* sizes
    cdef int64_t* lengths
    cdef int64_t* loads
    cdef int64_t* costs
    cdef int64_t* counted
    cdef int64_t* durations
    cdef int64_t* faults
    cdef int64_t* misfits
    cdef int64_t* is_stale
    cdef int64_t* stale
    cdef int64_t* absent
    cdef int64_t* absent_at
    cdef int64_t* settings
    cdef int64_t* is_watched
    cdef int64_t* is_news
    cdef int64_t* news
    cdef int64_t* ranks
    cdef int64_t* times
    cdef int64_t* aboard
    cdef int64_t* collected
    cdef int64_t* peaks_before
    cdef int64_t* peaks_after
    cdef int64_t* finishes
    cdef int64_t* busy
    cdef int64_t* last_leaves
    cdef int64_t* latest
    cdef int64_t* calm
    cdef int64_t* remaining
    cdef int64_t* first_ends
    cdef inline int record(self, int64_t change, int64_t subject, int64_t first, int64_t second) except -1
    cdef int insert(self, int64_t stop, int64_t tail) except -1
    cdef int remove(self, int64_t stop) except -1
    cdef int retype(self, int64_t route, int64_t kind) except -1
    cdef int set(self, int64_t setting, int64_t value) except -1
    cdef void undo(self, int64_t end) noexcept
    @cython.locals(leg=int64_t)
    cdef inline void join(self, int64_t route, int64_t tail, int64_t head) noexcept
    cdef void link(self, int64_t stop, int64_t tail) noexcept
    cdef void unlink(self, int64_t stop) noexcept
    cdef inline void count_in(self, int64_t stop, int64_t route, int64_t sign) noexcept
    cdef inline void swap_slot(self, int64_t route, int64_t slot) noexcept
    cdef void set_kind(self, int64_t route, int64_t kind) noexcept
    cdef void put_setting(self, int64_t setting, int64_t value) noexcept
    cdef inline void touch(self, int64_t route) noexcept
    cdef inline void tell(self, int64_t subject) noexcept
    cdef void refresh(self) noexcept
    @cython.locals(is_valid=bint, extra=int64_t)
    cdef void measure(self, int64_t route) noexcept
    @cython.locals(fits=bint, collected=int64_t, aboard=int64_t, highest_load=int64_t)
    cdef bint measure_loads(self, int64_t route) noexcept
    @cython.locals(is_valid=bint, remaining=int64_t)
    cdef bint measure_times(self, int64_t route) noexcept
    cdef inline int64_t travel_after(self, int64_t node, int64_t kind) noexcept
    cdef int64_t work_out_times(self, int64_t route) noexcept
    cdef double value(self) noexcept
