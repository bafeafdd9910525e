cimport cython
from libc.stdint cimport int64_t
from propcore.variable cimport IntVar

cdef object MAX_CONSTANT
cdef int MAX_NESTING, MAX_SUMMANDS

@cython.final
@cython.no_gc
cdef class Difference:
    cdef IntVar x, y
    cdef str symbol
    cdef int64_t offset
    @cython.locals(x=IntVar, value=int64_t, args=tuple, place=Py_ssize_t)
    cdef bint take(self, part, int sign, int nesting, dict variables) except -1
    cdef bint is_open(self) except -1
    cdef int post(self, builder) except -1
    @cython.locals(known=dict)
    cdef reify(self, builder, flag)

@cython.locals(sign=int, found=Difference)
cdef Difference plain_difference(node, dict variables)
