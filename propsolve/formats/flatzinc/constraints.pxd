cimport cython
from propsolve.formats.flatzinc.syntax cimport Call, split_list

cdef dict ITEMS
cdef Py_ssize_t SHORT

@cython.locals(mark=Py_UCS4, start=Py_ssize_t, last=Py_ssize_t, place=Py_ssize_t)
cdef tuple plain_array(str text, items)

@cython.final
cdef class Calls:
    cdef readonly object scope, advice
    cdef dict strengths, lookups
    @cython.locals(text=str)
    cpdef tuple annotations_of(self, Call call)
    cpdef constraint(self, Call call)
    @cython.locals(text=str, found=list)
    cdef list arguments(self, tuple kinds, list texts)
