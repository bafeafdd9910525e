"""Compares the solver with CP-SAT on the models of `tests.large_models`, which are too large for brute force.

`python -m tests.against_cp_sat SECONDS [--first-seed N] [option=value ...]` runs it at length. The options go to each
of our calls that searches.
"""

import argparse
import ast
import random
import sys
import time
import warnings
from collections import Counter
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import nullcontext, suppress
from itertools import count
from typing import NamedTuple

from ortools.sat.python import cp_model

import propsolve as ps
from propsolve.search.plans import VALUE_CHOICES, VARIABLE_CHOICES
from tests.cases.vocabulary import ours
from tests.cp_sat import Peer
from tests.harness import METHODS, quick_turns, without_tabulation
from tests.large_models import instance_for

MAX_COUNT = 200
# Only a hang meets the time limit, so the outcome for a seed is the same on any machine.
LIMITS = {"failure_limit": 20_000, "time_limit": 60}


class Outcome(NamedTuple):
    """`verdict` is "optimal", "counted" or "unsatisfiable" if both sides finished, else "unfinished"."""

    family: str
    verdict: str
    failures: int


class Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, xs):
        super().__init__()
        self.xs, self.found = xs, set()

    def on_solution_callback(self):
        self.found.add(tuple(self.value(x.var) for x in self.xs))
        if len(self.found) > MAX_COUNT:
            self.stop_search()


class Theirs:
    """An instance in CP-SAT."""

    def __init__(self, instance):
        peer = Peer()
        self.xs = [peer.variable(list(domain)) for domain in instance.domains]
        constraints, cost = instance.state(peer, self.xs)
        peer.require(constraints)
        if cost is not None:
            peer.require(cost.conditions)
            peer.model.minimize(cost.var)
        self.model, self.cost = peer.model, cost

    def run(self, model, collector=None):
        """Whether it finished, its solution and that one's cost."""
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_deterministic_time = 2
        solver.parameters.enumerate_all_solutions = collector is not None
        status = solver.solve(model, collector)
        assert status != cp_model.MODEL_INVALID, model.validate()
        if status in (cp_model.INFEASIBLE, cp_model.UNKNOWN):
            return status == cp_model.INFEASIBLE, None, None
        cost = None if self.cost is None else solver.value(self.cost.var)
        return status == cp_model.OPTIMAL, [solver.value(x.var) for x in self.xs], cost

    def fixed(self, values, places):
        model = self.model.clone()
        for place in places:
            model.add(model.get_int_var_from_proto_index(self.xs[place].var.index) == values[place])
        return model

    def accepts(self, values, cost):
        return self.run(self.fixed(values, range(len(values)))) == (True, values, cost)

    def solutions(self, values, places):
        """Whether it found all that have these `values` at these `places`, and those that it found."""
        collector = Collector(self.xs)
        return self.run(self.fixed(values, places), collector)[0], collector.found


def compare_solutions(model, theirs, values, options, rng):
    """Those that agree with `values` on so many variables that they are few. Returns whether both sides finished."""
    xs = list(model.variables)
    order = rng.sample(range(len(xs)), len(xs))
    for halvings in range(len(xs).bit_length() + 1):
        places = order[len(xs) >> halvings :]
        given = {"assumptions": [xs[place] == values[place] for place in places], "solution_limit": MAX_COUNT}
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            found = [tuple(each[xs]) for each in model.solutions(**options | given)]
        assert len(set(found)) == len(found), "we give a solution twice"
        if model.stats.complete:
            is_finished, expected = theirs.solutions(values, places)
            assert expected <= set(found), f"we miss the solution {min(expected - set(found))}"
            assert not is_finished or len(expected) == len(found), f"CP-SAT lacks {min(set(found) - expected)}"
            return is_finished
    return False


def compare_instance(instance, options, rng):
    """Raises on a difference. Returns the verdict, and how many failures our search met."""
    model = ps.Model()
    xs = [model.int_var(values=domain) for domain in instance.domains]
    constraints, cost = instance.state(ours, xs)
    model.add(constraints)
    if cost is not None:
        model.minimize(cost)
    if rng.random() < 0.25:
        options = {"search": ps.Search(xs, rng.choice(VARIABLE_CHOICES), rng.choice(VALUE_CHOICES)), **options}
    result = model.solve(**options)
    failures, theirs = result.stats.failures, Theirs(instance)
    is_finished, solution, their_cost = theirs.run(theirs.model)

    if result:
        assert theirs.accepts(result[xs], result.objective), f"CP-SAT rejects our solution {result[xs]}"
        assert solution or not is_finished, f"CP-SAT finds no solution, yet accepts {result[xs]}"
    if solution:
        replayed = model.solve(**options, assumptions=[x == value for x, value in zip(xs, solution, strict=True)])
        assert replayed and replayed.objective == their_cost, f"we reject CP-SAT's solution {solution}"
    assert result.status != "unsatisfiable" or not (solution or instance.has_solution), "we miss every solution"
    if result and solution and cost is not None:
        costs = f"we reach {result.objective} and CP-SAT {their_cost}"
        assert not (result.stats.complete and their_cost < result.objective), f"ours is no optimum: {costs}"
        assert result.bound is None or result.bound <= their_cost, f"our bound {result.bound} is wrong: {costs}"
        assert not (is_finished and result.objective < their_cost), f"CP-SAT's is no optimum: {costs}"

    if not (result.stats.complete and is_finished):
        return "unfinished", failures
    if result and cost is None:
        return "counted" if compare_solutions(model, theirs, result[xs], options, rng) else "unfinished", failures
    return "optimal" if result else "unsatisfiable", failures


def compare(seed, **options):
    family, instance = instance_for(seed)
    rng = random.Random(f"options {seed}")
    try:
        with (
            without_tabulation() if rng.random() < 0.5 else nullcontext(),
            quick_turns(rng.choice(METHODS)) if seed % 2 else nullcontext(),
        ):
            return Outcome(family, *compare_instance(instance, {**LIMITS, **options}, rng))
    except Exception as error:
        error.add_note(f"seed {seed}, {family}, {options}")
        raise


def timed(seed, options):
    started = time.process_time()
    return compare(seed, **options), time.process_time() - started


def option(text):
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write an option as name=value, not {text!r}")
    with suppress(ValueError, SyntaxError):
        value = ast.literal_eval(value)
    return name, value


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float, help="of CPU time")
    parser.add_argument("options", nargs="*", type=option, metavar="option=value")
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_intermixed_args()
    options = dict(arguments.options)
    try:
        ps.Model().solve(**options)
    except (TypeError, ValueError) as error:
        parser.error(str(error))
    verdicts, efforts, spent = Counter(), Counter(), 0
    pool = ProcessPoolExecutor(1)
    for seed in count(arguments.first_seed):
        try:
            outcome, seconds = pool.submit(timed, seed, options).result()
            verdicts[outcome.verdict] += 1
            efforts[10 ** (len(str(outcome.failures)) - 1)] += 1
            spent += seconds
        except BrokenProcessPool:  # CP-SAT aborts when one of its own checks fails, and says so
            verdicts["aborted"] += 1
            print(f"seed {seed}: one of the two solvers aborted", flush=True)
            pool = ProcessPoolExecutor(1)
        except Exception as error:
            verdicts["different"] += 1
            print(f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ()), sep="\n", flush=True)
        if spent >= arguments.seconds:
            break
    pool.shutdown()
    print(f"{dict(verdicts)}, up to seed {seed}\nby the magnitude of our failures: {dict(sorted(efforts.items()))}")
    return verdicts["different"] + verdicts["aborted"] > 0


if __name__ == "__main__":
    sys.exit(main())
