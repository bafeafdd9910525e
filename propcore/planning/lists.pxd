cimport cython
from propcore.bits cimport *
from propcore.memory cimport Workspace
from propcore.planning.decoder cimport Decoder
from propcore.planning.plan cimport Plan
from propcore.planning.project cimport Project
from propcore.search.randomness cimport Random
from propcore.sorting cimport sort_by

@cython.final
cdef class ListMoves(Workspace):
    cdef Project project
    cdef Decoder decoder
    cdef Random random
    cdef int64_t first, last
    cdef int64_t* positions
    cdef int64_t* keys
    cdef int64_t* old_order
    cdef int64_t* stack
    cdef int64_t* masks
    cdef void index(self, int64_t first, int64_t last) noexcept
    cdef void begin(self, int64_t position) noexcept
    cdef void cover(self, int64_t position) noexcept
    cdef void apply(self) noexcept
    cdef void revert(self) noexcept
    @cython.locals(mask=int64_t)
    cdef inline int64_t mask_of(self, int64_t group) noexcept
    cdef int64_t rival(self, int64_t position, int64_t distance) noexcept
    @cython.locals(is_later=bint)
    cdef void drag(self, int64_t group, int64_t key) noexcept
    cdef int64_t neighbour(self, int64_t group, bint is_later) except -2
    cdef int drag_onwards(self, int64_t group, int64_t distance) except -1
