"""Local search: it changes a few values of a complete assignment at a time, and proves nothing."""
