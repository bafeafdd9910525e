"""The kinds of node in a `Graph`. kinds.pxd is the compiled twin."""

VARIABLE = 0
CONSTANT = 1
SUM = 2
MAXIMUM = 3
WITHIN = 4
EXCESS = 5
ELEMENT = 6
PRODUCT = 7
QUOTIENT = 8
REMAINDER = 9
CALL = 10
DISTANCE = 11
PIECES = 12
