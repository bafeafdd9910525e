"""Public benchmarks at the sizes by which their fields judge a solver."""
