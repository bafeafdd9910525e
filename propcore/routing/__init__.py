"""Search on whole tours, held in plain arrays. Read `network`, `tours` and `insertion` first."""
