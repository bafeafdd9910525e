cimport cython
from propcore.bits cimport *
from propcore.memory cimport Workspace

cdef int64_t BARRED, NEAREST, CLUSTER

@cython.final
cdef class Network(Workspace):
    cdef readonly object region
    cdef readonly int64_t count, most_tours
    cdef int64_t kind_count, width, dimensions, near, least_lateness
    cdef double cost_weight, distance_weight, tour_weight
    cdef bint is_timed, has_durations, is_travel_distance, has_pairs, has_mixed_loads, is_intricate, is_restricted
    cdef int64_t* nearest
    cdef int64_t* gaps
    cdef int64_t* related
    cdef int64_t* places
    cdef int64_t* demands
    cdef int64_t* changes
    cdef int64_t* services
    cdef int64_t* opens
    cdef int64_t* closes
    cdef int64_t* dues
    cdef int64_t* first_windows
    cdef int64_t* windows
    cdef int64_t* lateness
    cdef int64_t* prizes
    cdef int64_t* is_required
    cdef int64_t* partners
    cdef int64_t* is_delivery
    cdef int64_t* allowed
    cdef int64_t* vehicles
    cdef int64_t* start_places
    cdef int64_t* end_places
    cdef int64_t* capacities
    cdef int64_t* shift_opens
    cdef int64_t* shift_closes
    cdef int64_t* loadings
    cdef int64_t* fixed_costs
    cdef int64_t* distance_costs
    cdef int64_t* duration_costs
    cdef int64_t* max_durations
    cdef int64_t* max_distances
    cdef int64_t* first_breaks
    cdef int64_t* breaks
    cdef int64_t* families
    cdef int64_t** distances_out
    cdef int64_t** distances_in
    cdef int64_t** travels_out
    cdef int64_t** travels_in
    cdef int read_stops(self, stops, horizon) except -1
    cdef int read_kinds(self, kinds) except -1
    cdef int64_t* kept(self, array matrix) except NULL
    cdef int find_neighbours(self) except -1
    cdef list in_clusters(self)
    cdef int lay_out(self, kinds, stops) except -1
    cdef double rate(self, int64_t kind) noexcept
    cdef double fee(self, int64_t kind) noexcept
