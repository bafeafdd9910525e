cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.memory cimport Workspace
from propcore.planning.project cimport FAR, Project
from propcore.planning.timetables cimport Timetables
from propcore.sorting cimport sort_by
from propcore.planning.roles cimport *

cdef int64_t NO_ROOM, HALVINGS

@cython.final
cdef class Decoder(Workspace):
    cdef Project project
    cdef Clock clock
    cdef Timetables timetables
    cdef int64_t booked, fault, release, least_end, latest
    cdef int64_t* kept_starts
    cdef int64_t* kept_ends
    cdef int64_t* modes
    cdef int64_t* wishes
    cdef int64_t* starts
    cdef int64_t* ends
    cdef int64_t* faults
    cdef int64_t* order
    cdef int64_t* keys
    cdef int64_t* start_floors
    cdef int64_t* end_floors
    cdef int arrange(self) except -1
    cdef int arrange_by_start(self) except -1
    cdef bint has_role(self, int64_t mode, int64_t role) noexcept
    cdef void seek(self, int64_t position) noexcept
    cdef int decode(self) except -1
    cdef void book(self, int64_t group, int64_t sign) noexcept
    cdef int place(self, int64_t group) except -1
    @cython.locals(is_late=bint)
    cdef bint place_together(self, int64_t first, int64_t last, int64_t deadline) except -1
    cdef inline int64_t hold_back(self, int64_t task, bint may_retry) noexcept
    @cython.locals(delay=int64_t, faults=int64_t)
    cdef int tighten(self, int64_t group) except -1
    cdef bint delay(self, int64_t group, int64_t delay) except -1
    cdef inline int64_t time_of(self, int64_t task, int64_t at_end) noexcept
    cdef void set_fault(self, int64_t task, int64_t fault) noexcept
    cdef void find_release(self, int64_t task, int64_t start, int64_t end) noexcept
    @cython.locals(has_room=bint)
    cdef inline void place_task(self, int64_t task, int64_t floor, int64_t end_floor) noexcept
