"""Shortens the start of our own commands. A program that imports propsolve is left as it is."""

import gc
import os
import sys

COMMANDS = ("propsolve", "fzn-propsolve")


def is_our_command() -> bool:
    """Called while the package is imported, when `sys.argv` does not yet name a module that `-m` runs."""
    if sys.argv[:1] == ["-m"]:
        return sys.orig_argv[-len(sys.argv)].removeprefix("-m").partition(".")[0] == "propsolve"
    return any(os.path.basename(program).removesuffix(".exe") in COMMANDS for program in sys.argv[:1])


def before_imports() -> bool:
    """Returns whether `after_imports` is due."""
    if not is_our_command():
        return False
    # numpy's BLAS would start a thread for each core, and each spins for a tenth of a second.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    return True


def after_imports() -> None:
    """Modules live as long as the process, so the collector need never pass over them."""
    gc.freeze()
    gc.enable()
