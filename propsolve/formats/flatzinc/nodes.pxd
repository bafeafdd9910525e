from propsolve.expressions.making cimport comparison, linear
from propsolve.expressions.making cimport node as plain_node

cpdef equal(value, result)
cpdef weighted(weights, terms)
