"""The search of one compiled model: its state, its methods, and the scheduler that gives them turns."""
