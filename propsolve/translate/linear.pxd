cimport cython
from propcore.variable cimport IntVar
from propsolve.translate.differences cimport Difference

# Weights and constants stay Python integers: here they may still be of any size.

@cython.locals(x=IntVar, low=object, high=object)
cpdef tuple bounds(weights)

@cython.final
cdef class Form:
    cdef readonly dict weights
    cdef readonly str symbol
    cdef readonly object constant, verdict
    @cython.locals(x=IntVar, factor=object, reduced=dict, remainder=object)
    cdef int reduce(self, weights, sign, constant) except -1
    cdef Difference difference(self)
    @cython.locals(x=IntVar, terms=object)
    cpdef bint is_wide(self) except -1

cdef as_addition(Form form)
cdef as_flag_sum(builder, Form form)
@cython.locals(pair=Difference)
cpdef int post_linear(builder, Form form) except -1
@cython.locals(pair=Difference)
cpdef reify_linear(builder, Form form, flag=*)
