"""The order of the tasks on a machine, and the setups between them."""
