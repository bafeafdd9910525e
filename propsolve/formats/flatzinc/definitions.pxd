cimport cython
from propsolve.formats.flatzinc.constraints cimport Calls
from propsolve.formats.flatzinc.syntax cimport Call, split_list

@cython.locals(nodes=list)
cdef bint size_within(node, Py_ssize_t most) except -1
cpdef bint is_implication(Call call) except -1

@cython.final
cdef class Definitions:
    cdef Calls calls
    cdef object scope, intervals
    @cython.locals(texts=list, kinds=list, place=Py_ssize_t)
    cdef solved(self, name, Call call)
    cdef value(self, name, Call call)
    cdef bint can_replace(self, value, declared, strength) except -1
    cpdef bint implies(self, value, domain) except -1
