cimport cython
from propcore.propagator cimport *
from propcore.store cimport Store

cpdef by_kind(Store store)
@cython.locals(each=Propagator, places=int64_t)
cpdef bint is_crowd(list propagators, int64_t first, int64_t fewest) except -1
@cython.locals(each=Propagator)
cpdef int retire_all(Store store, list propagators, int64_t work) except -1
