"""Passes over the model or its store that shorten a search. Each keeps the solutions as they are."""
