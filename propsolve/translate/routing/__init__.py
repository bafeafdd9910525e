"""Reads the tours in a model, for ruin and recreate. `reader.py` shows the order of the steps."""
