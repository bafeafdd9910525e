"""Puts the cases of `tests.cases` through the long trials of `propsolve.testing`.

`python -m tests.long_scopes SECONDS [--first-seed N] [NAME ...]` runs it at length, on the cases whose names start so.
"""

import argparse
import random
import sys
import time
from collections import Counter
from contextlib import contextmanager, nullcontext
from itertools import count
from unittest.mock import patch

from propagators import flag_sum
from propsolve.testing.checks import Subject
from propsolve.testing.kit import try_long, try_planted
from propsolve.testing.long_scopes import Planted
from propsolve.translate.presolve import fusion
from tests.cases import CASES
from tests.harness import listed_tables, with_view, without_tabulation


@contextmanager
def translation_for(case, seed):
    """On even seeds, whatever can be fused is, and each sum of flags is filtered as a long one."""
    with nullcontext() if case.tabulated else without_tabulation(), listed_tables() if case.listed else nullcontext():
        with (
            patch.object(fusion, "CROWD", fusion.CROWD if seed % 2 else 1),
            patch.object(flag_sum, "MAX_SCANNED", flag_sum.MAX_SCANNED if seed % 2 else 0),
        ):
            yield


def try_case(name, seed):
    rng = random.Random(f"{name} {seed}")
    case = CASES[name](rng)
    subject = Subject(case.build, case.holds, case.level, checks=case.checks)
    planted = Planted(case.solution, case.domains)
    try:
        with translation_for(case, seed):
            # The decompositions take most of the time.
            try_long(subject, planted, rng, nested=seed % 3 == 0, max_posted=case.max_posted)
            try_planted(*with_view(subject, planted, rng), rng, case.max_posted)
    except Exception as error:
        error.add_note(f"case {name}, seed {seed}")
        raise


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float, help="of CPU time")
    parser.add_argument("names", nargs="*")
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_intermixed_args()
    names = [name for name in CASES if name.startswith(tuple(arguments.names or [""]))]
    if not names:
        parser.error(f"the cases are {', '.join(CASES)}")
    outcomes = Counter()
    for seed, name in ((seed, name) for seed in count(arguments.first_seed) for name in names):
        if time.process_time() > arguments.seconds:
            break
        try:
            try_case(name, seed)
            outcomes["passed"] += 1
        except Exception as error:
            outcomes["failed"] += 1
            print(f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ()), sep="\n", flush=True)
    print(f"{dict(outcomes)}, up to seed {seed}")
    return outcomes["failed"] > 0


if __name__ == "__main__":
    sys.exit(main())
