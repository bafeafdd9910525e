"""The linear relaxation as a search uses it."""
