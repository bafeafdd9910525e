"""The constraint behind `Model.fleet`. `columns.py` has its definition, and `decomposition.py` the same in parts."""
