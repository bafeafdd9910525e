from propagators.pacing cimport pace
from propagators.sets cimport keep_shared, meets
from propagators.reasons cimport refute_equality, refute_is_value, refute_member
from propcore.propagator cimport *

cdef class IsValue(Propagator):
    cdef IntVar flag, x
    cdef readonly int64_t value

cdef class IsAtMost(IsValue):
    pass

cdef class IsMember(Propagator):
    cdef IntVar flag, x, outside
    cdef readonly IntVar inside

cdef class IsEqual(Propagator):
    cdef IntVar flag, x, y
    cdef readonly int64_t offset

cdef class IsLessEqual(IsEqual):
    pass
