"""Shortens the start of our own commands. A program that imports propsolve is left as it is."""

import os
import sys
from contextlib import ExitStack

from propsolve.support.garbage import kept_to_the_end

COMMANDS = ("propsolve", "fzn-propsolve")
# The argument by which a worker process of ours is known.
WORKER = "propsolve-worker"


def is_our_command() -> bool:
    """Called while the package is imported, when `sys.argv` does not yet name a module that `-m` runs."""
    if sys.argv[:2] == ["-c", WORKER]:
        return True
    if sys.argv[:1] == ["-m"]:
        return sys.orig_argv[-len(sys.argv)].removeprefix("-m").partition(".")[0] == "propsolve"
    return any(os.path.basename(program).removesuffix(".exe") in COMMANDS for program in sys.argv[:1])


def importing() -> ExitStack:
    """Call it before the package's imports, and close it after them."""
    stack = ExitStack()
    if is_our_command():
        # numpy's BLAS would start a thread for each core, and each spins for a tenth of a second.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        stack.enter_context(kept_to_the_end())
    return stack
