"""The model as local search sees it."""
