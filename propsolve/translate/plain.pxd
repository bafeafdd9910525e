cimport cython
from propcore.store cimport Store
from propcore.variable cimport IntVar
from propsolve.expressions.walk cimport variables_in
from propsolve.translate.differences cimport Difference, plain_difference
from propsolve.translate.forms cimport plain_form
from propsolve.translate.linear cimport Form, post_linear, reify_linear
from propsolve.translate.numbering cimport Numbering

cpdef list conjuncts(constraints)
cdef bint is_plainly_unary(node) except -1
cpdef Form plain_comparison(node, dict variables, bint is_strongest)
@cython.locals(x=IntVar, tuples=double)
cdef bint is_small_table(node, dict variables) except -1
cdef plain_relation(node, dict variables, bint is_strongest)
@cython.locals(has_comparison=bint, variables=dict)
cdef bint post_plain_clause(translator, node) except -1
@cython.locals(store=Store)
cpdef bint post_if_plain(translator, constraint) except -1
@cython.locals(numbering=Numbering, posted=bytearray, number=Py_ssize_t)
cpdef int post_in_order(translator, list constraints) except -1
