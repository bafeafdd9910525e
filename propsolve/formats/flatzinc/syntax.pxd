cimport cython

@cython.final
@cython.no_gc
cdef class Declaration:
    cdef readonly str type, name, annotations, value
    cdef readonly object line
    cdef public object declared, marks

@cython.final
@cython.no_gc
cdef class Call:
    cdef readonly str name, arguments, annotations
    cdef readonly object line
    cdef bint is_used_up

@cython.locals(parts=list, mark=Py_UCS4, start=Py_ssize_t, depth=Py_ssize_t, place=Py_ssize_t)
cdef list flat_parts(str text)
@cython.locals(parts=list)
cpdef list split_list(str text)
@cython.locals(mark=Py_UCS4)
cdef Py_ssize_t name_end(str text, Py_ssize_t start, Py_ssize_t end) except -1

@cython.final
cdef class Document:
    cdef readonly list declarations, calls
    cdef readonly object solve
    cdef dict shared
    @cython.locals(start=Py_ssize_t, end=Py_ssize_t, next_look=Py_ssize_t, line=Py_ssize_t, last_line=Py_ssize_t, mark=Py_UCS4)
    cdef cut(self, str text)
    cdef inline str share(self, str part)
    @cython.locals(opening=Py_ssize_t, closing=Py_ssize_t)
    cdef bint take_plain_call(self, str text, Py_ssize_t start, Py_ssize_t end, Py_ssize_t line) except -1
    @cython.locals(colon=Py_ssize_t, stop=Py_ssize_t, rest=Py_ssize_t)
    cdef bint take_plain_variable(self, str text, Py_ssize_t start, Py_ssize_t end, Py_ssize_t line) except -1
    cdef take(self, str item, line)
