"""Finds values, variables and rows that can change places, and constraints that leave one solution of each kind.

A *symmetry* is a permutation of the variables and of some values that maps the model onto itself, objective included.
Colour refinement only proposes one. It counts once the model, written with the permutation, is the same model again.
"""
