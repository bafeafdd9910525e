cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.memory cimport Workspace
from propcore.planning.project cimport FAR, Project
from propcore.planning.roles cimport *
from propcore.planning.runs cimport Runs

@cython.final
cdef class Timetables(Workspace):
    cdef Project project
    cdef Clock clock
    cdef int64_t* resources
    cdef int64_t* offsets
    cdef int64_t* excesses
    cdef int64_t* demands
    cdef int64_t* rows
    cdef int64_t* capacities
    cdef int64_t* widths
    cdef int64_t** setups
    cdef Runs runs
    cdef int64_t count, end
    cdef int64_t* roles
    cdef int64_t* variables
    cdef int64_t* positions
    cdef int64_t* links
    cdef int64_t* lasts
    cdef int64_t* blank
    cdef int64_t* bottoms
    cdef int64_t* cursors
    cdef int64_t* tops
    cdef int64_t* times
    cdef int64_t* levels
    cdef int64_t* places
    cdef int open(self, int64_t resource, bint mirrored) except -1
    cdef tuple entry(self, int64_t entry)
    cpdef void clear(self) noexcept
    cdef inline int64_t locate(self, int64_t resource, int64_t time) noexcept
    cpdef int64_t fit(self, int64_t mode, int64_t start, int64_t least_end) noexcept
    cdef inline int64_t fit_use(self, int64_t use, int64_t mode, int64_t start, int64_t length, int64_t until, int64_t least_end) noexcept
    cdef int64_t twin(self, int64_t use, int64_t mode) noexcept
    cdef int64_t setup_after(self, int64_t earlier, int64_t use) noexcept
    cdef inline int64_t setup_for(self, int64_t use) noexcept
    cdef int64_t fit_work(self, int64_t use, int64_t start, int64_t least_end) noexcept
    cdef int64_t fit_run(self, int64_t use, int64_t mode, int64_t start, int64_t until) noexcept
    cdef void book_role(self, int64_t use, int64_t mode, int64_t start, int64_t end, int64_t sign) noexcept
    cdef inline int64_t fit_below(self, int64_t use, int64_t begin, int64_t length, int64_t until, int64_t demand) noexcept
    cdef inline int64_t fit_between(self, int64_t use, int64_t begin, int64_t length, int64_t until) noexcept
    cpdef void book(self, int64_t mode, int64_t start, int64_t end, int64_t sign) noexcept
    cdef inline void add(self, int64_t resource, int64_t begin, int64_t finish, int64_t demand) noexcept
    cdef inline void insert(self, int64_t resource, int64_t entry, int64_t time, int64_t level, int64_t place) noexcept
    cdef inline void remove(self, int64_t resource, int64_t entry) noexcept
