cimport cython
from globals.strong.encapsulation cimport Reviser
from propagators.pacing cimport pace
from propagators.reasons cimport name_lost
from propagators.tables.binary cimport most_conflicts, supported
from propcore.bits cimport *
from propcore.clock cimport Clock
from propcore.learning.reason cimport Reason
from propcore.variable cimport IntVar

cdef class BitArc(Reviser):
    cdef IntVar x, y
    cdef Clock clock
    cdef BitArc reverse
    cdef list[IntVar] thirds
    cdef int64_t third_count
    cdef bint is_narrow
    cdef int64_t* rows
    cdef int64_t* residues
    cdef int64_t* mirrored_residues
    cdef int64_t* kept
    cdef int64_t* third_widths
    cdef int64_t** third_bits
    cdef int64_t** x_rows
    cdef int64_t** y_rows
    cpdef int pair_with(self, BitArc reverse) except -1
    cdef int64_t revise_words(self, int64_t reason) except -1
    @cython.final
    cdef inline int64_t revise_word(self, int64_t reason) except -1
    @cython.final
    cdef inline int64_t without_residue_bit(self, int64_t values, int64_t supports, int64_t reason) noexcept
    @cython.final
    cdef inline bint has_word_witnesses(self, int64_t number, int64_t support) noexcept
    @cython.final
    cdef inline int64_t commit(self, int64_t doomed) except -1
    @cython.final
    @cython.locals(holds=int64_t)
    cdef inline int64_t without_residue(self, int64_t word, int64_t reason) noexcept
    @cython.final
    cdef inline bint seek_support(self, int64_t number) except -1
    @cython.final
    cdef inline bint has_witnesses(self, int64_t number, int64_t support) noexcept
    @cython.final
    cdef inline bint has_witness(self, int64_t third, int64_t number, int64_t support) noexcept
    @cython.final
    cdef bint refute_value(self, Reason reason, int64_t number) except -1
    @cython.final
    cdef bint refute_witnesses(self, Reason reason, int64_t number, int64_t support) except -1

cdef class TestingArc(BitArc):
    cdef bint keeps(self, int64_t number, int64_t reason) except -1
