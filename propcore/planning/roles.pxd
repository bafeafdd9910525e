cdef enum:
    HOLDS = 0
    AVOIDS = 1
    PAUSES = 2
    FOLLOWS = 3
    SETS_UP = 4
    BATCHES = 5
    JOINS = 6
