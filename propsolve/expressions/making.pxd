from propcore.objects cimport blank, hide_from_collector, may_be_in_cycle, put

cpdef node(kind, tuple args)
cpdef constant(kind, value)
cpdef linear(kind, tuple args, coefficients)
cpdef comparison(kind, left, right, symbol)
cpdef variable(kind, name, domain, position, origin)
cpdef statement(kind, constraint, name, file, line, is_python)
