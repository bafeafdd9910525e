"""Search. Read `depth_first`, `phase` and `choice`."""
