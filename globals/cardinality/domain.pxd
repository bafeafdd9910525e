from globals.cardinality.flow cimport Flow
from globals.components cimport Components
from propagators.pacing cimport pace, pace_change, reallocate
from propagators.sets cimport keep_shared
from propagators.reasons cimport name_within
from propcore.propagator cimport *

cdef class CardinalityDomain(Propagator):
    cdef readonly int64_t item_count
    cdef int64_t others
    cdef readonly IntVar listed
    cdef Flow flow
    cdef Components graph
    cdef int read_domains(self) except -1
    cdef int64_t read_item(self, IntVar x, int64_t end) except -1
    cdef int build_graph(self) except -1
    cdef int prune(self) except -1
    cdef Flow earlier
    cdef int64_t* values
    cdef int read_earlier(self, Reason reason) except -1
