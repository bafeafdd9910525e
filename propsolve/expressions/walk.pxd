cimport cython
from propcore.bits cimport *
from propcore.clock cimport Clock

@cython.locals(args=tuple)
cdef Py_ssize_t gather(node, list found, Py_ssize_t steps) except -2
@cython.locals(found=list, seen=set, stack=list, args=tuple, place=Py_ssize_t)
cpdef list variables_in(roots)
@cython.locals(members=list, starts=array, last_seen=list, number=Py_ssize_t)
cpdef tuple flat_scopes(roots, variable_count, Clock clock)
@cython.locals(position=Py_ssize_t, count=Py_ssize_t)
cpdef int check_owned(variables, roots) except -1
