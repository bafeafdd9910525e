"""When tasks may run, and values that change with the time."""
