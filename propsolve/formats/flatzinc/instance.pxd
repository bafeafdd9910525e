cimport cython
from propsolve.formats.flatzinc.constraints cimport Calls
from propsolve.formats.flatzinc.definitions cimport Definitions, is_implication
from propsolve.formats.flatzinc.syntax cimport Call, Declaration, Document

cdef int ITEMS_BETWEEN_LOOKS

@cython.final
cdef class Reader:
    cdef readonly object line
    cdef object path, model, scope, advice, contents, variables, intervals, controls, objective
    cdef Calls calls
    cdef dict types, marks, results
    cdef list introduced, stated, places
    cdef Py_ssize_t visits
    cdef int visit(self, line) except -1
    cpdef int state(self, constraint) except -1
    @cython.locals(call=Call, found=dict)
    cdef dict definers_in(self, list calls)
    @cython.locals(call=Call)
    cdef int state_calls(self, list calls) except -1
    @cython.locals(each=Declaration, names=dict)
    cdef tuple declare(self, list declarations)
    cdef create(self, Declaration declaration)
    cdef bint is_defined(self, Declaration declaration, Call call) except -1
    @cython.locals(each=Declaration, call=Call, definitions=Definitions)
    cdef int define(self, list scalars, dict definers) except -1
    cdef bint define_by(self, Call call, Declaration declaration, Definitions definitions) except -1
