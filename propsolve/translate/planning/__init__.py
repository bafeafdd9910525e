"""Reads the schedule in a model, for the methods that search whole plans. `reader.py` shows the order of the steps."""
