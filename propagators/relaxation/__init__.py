"""The exact half of the linear relaxation: its columns, and the propagator that filters by sums of its rows."""
