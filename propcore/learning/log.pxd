cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.constants cimport *
from propcore.delta cimport Delta
from propcore.domains.ranges cimport Ranges
from propcore.learning.atoms cimport Atoms
from propcore.memory cimport Buffer
from propcore.queue cimport Queue
from propcore.trail cimport Reversible
from propcore.variable cimport IntVar, Link
from propcore.worklist cimport WorkList

cdef int64_t mask_of(IntVar x, int64_t word, int64_t low, int64_t high) noexcept

@cython.final
cdef class Log(Reversible):
    cdef Queue queue
    cdef Clock clock
    cdef readonly Atoms atoms
    cdef readonly list[IntVar] vars
    cdef list recorders
    cdef list[Delta] deltas
    cdef list root_domains
    cdef list[Buffer] buffers
    cdef WorkList changed_at_root
    cdef readonly int64_t length
    cdef public int64_t max_length
    cdef int64_t capacity, stamp, reader
    cdef public bint is_full
    cdef int64_t* sources
    cdef int64_t* scales
    cdef int64_t* offsets
    cdef int64_t* bounds
    cdef int64_t* roots
    cdef int64_t* last_bounds
    cdef int64_t* last_holes
    cdef int64_t* fixes
    cdef int64_t* first_words
    cdef int64_t* words
    cdef int64_t* root_words
    cdef int64_t* kinds
    cdef int64_t* slots
    cdef int64_t* befores
    cdef int64_t* afters
    cdef int64_t* previous
    cdef int64_t* causes
    cdef int64_t* notes
    cdef int64_t* depths
    cdef int64_t* literals
    cdef int cover(self, variables) except -1
    cdef int grow(self) except -1
    cdef inline bint is_binary(self, int64_t variable) noexcept
    cdef inline void wake_reader(self) noexcept
    cdef int record(self, IntVar x) except -1
    cdef inline int64_t append(self, int64_t kind, int64_t slot, int64_t before, int64_t after) except -1
    cdef inline int record_bound(self, int64_t slot, int64_t bound) except -1
    cdef int record_fix(self, int64_t variable, int64_t value, int64_t cause) except -1
    cdef int record_holes(self, IntVar x) except -1
    cdef int record_gaps(self, IntVar x) except -1
    cdef int64_t literal_at(self, int64_t entry, int64_t operator, int64_t value) except -1
    cdef int read_root(self) except -1

@cython.final
cdef class Recorder(Link):
    cdef Log log
