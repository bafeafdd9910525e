"""How a task uses a resource. roles.pxd is the compiled twin."""

# It books its demand; or it only needs the resource to be open, all the while or for so much work.
HOLDS = 0
AVOIDS = 1
PAUSES = 2
# It goes last on a machine, which notes the task before; or it books its demand during the setup that this brings.
FOLLOWS = 3
SETS_UP = 4
# It shares a run if that is no later than one of its own; or if there is any to share.
BATCHES = 5
JOINS = 6
