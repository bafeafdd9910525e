"""Search that learns a clause from each failure, and jumps back to the depth at which that clause prunes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import cython

from propcore.learning.analysis import Analysis
from propcore.learning.clauses import ClauseStore
from propcore.learning.graph import ImplicationGraph
from propcore.learning.log import Log
from propcore.memory import Buffer, Workspace
from propcore.search.depth_first import DepthFirst
from propcore.search.phase import Phase
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import AT_MOST, BOUND, DECIDED, END, EQUAL, HOLES, NOT_TRUE
    from propcore.search.literals import holds, impose

MAX_SHARED_GLUE = 2
MAX_SHARED_SIZE = 8


class ConflictDriven(Workspace):
    """Conflict-driven clause learning: decide, propagate, and on a failure learn and jump back.

    It shares the store, the counters, the limits, the objective and the hints of `tree`, which must be at the root.

    It branches on its assumptions, then on the most active atoms if it `uses_activity`, then by `phases`. A bound
    is made to agree with the best solution if there is one, and else to be as it last was. It *pauses* once the
    failures or the work reach their pause. `inspect(consistent)` is called after each propagation. If
    `short_clauses` is a list, it gathers the learned clauses that are worth sending to other workers.
    """

    def __init__(self, tree: DepthFirst, phases: Sequence[Phase]) -> None:
        Workspace.__init__(self)
        self.tree = tree
        self.store = self.tree.store
        self.log = Log(self.store.queue, self.store.clock)
        self.atoms = self.log.atoms
        self.clauses = ClauseStore(self.log, len(self.store.propagators))
        self.store.add(self.clauses)
        self.clauses.setup()
        self.graph = ImplicationGraph(self.store, self.log)
        self.analysis = Analysis(self.graph)
        self.phases = list(phases)
        self.uses_activity = True
        self.is_paused = False
        self.short_clauses: Any = None
        self.inspect: Any = None
        self.glue_sum = self.depth_sum = self.assumption_count = self.enforced = 0
        self.failure_pause = self.work_pause = self.first_helper_depth = END
        # (variable, operator, value) for each assumption; and for each depth, how many of them hold there.
        self.assumptions = Buffer(3)
        self.cursors = Buffer(64)
        self.core: list[int] | None = None
        # The value of each variable in the best solution, or END.
        self.best = Buffer(1)
        self.branching: Any = None
        self.cover_variables()

    def cover_variables(self) -> None:
        """Take in the variables that the store has gained. Only at the root, while the log is stopped."""
        known = len(self.log.vars)
        if known < len(self.store.variables) or known == 0:
            self.log.cover(self.store.variables)
            self.analysis.cover()
            best = self.best.reserve(len(self.log.vars))
            for variable in range(known, len(self.log.vars)):
                best[variable] = END

    def set_assumptions(self, facts: Sequence[tuple[IntVar, int, int]]) -> None:
        """Search only where these hold. If nothing does, `core` lists the positions of some that cannot together."""
        self.jump_to(0)
        self.core = None
        self.assumption_count = len(facts)
        assumptions = self.assumptions.reserve(3 * len(facts))
        for place, (x, operator, value) in enumerate(facts):
            assumptions[3 * place] = x.number
            assumptions[3 * place + 1] = operator
            assumptions[3 * place + 2] = value

    def next_solution(self) -> bool:
        """Leave the store at a solution. Returns False on a pause, with a `core`, or when the tree is exhausted."""
        tree = self.tree
        has_failed = False
        while not tree.exhausted:
            consistent = self.is_paused or self.propagate()
            self.is_paused = False
            if not consistent:
                has_failed = True
                if not self.recover():
                    break
            elif has_failed and (
                tree.counters.failures >= self.failure_pause or self.store.clock.work() >= self.work_pause
            ):
                self.is_paused = True
                break
            elif tree.objective is not None and tree.objective.bound != self.enforced:
                self.jump_to(0)  # a new bound is enforced at the root
            elif not self.decide():
                if self.core is None:
                    tree.record_solution()
                    self.note_solution()
                return self.core is None
        return False

    def propagate(self) -> bool:
        store = self.store
        tree = self.tree
        if store.observer is not None:
            store.observer.begin_node()
        if tree.objective is not None and store.trail.depth == 0:
            self.enforced = tree.objective.bound
            tree.objective.enforce()
        consistent = store.propagate()
        if store.observer is not None:
            store.observer.end_node(consistent or self.log.is_full)
        if self.inspect is not None and not self.log.is_full:
            self.inspect(consistent)
        if self.branching is not None:
            self.branching.after_branch(self.branched, True, consistent)
            self.branching = None
        if not consistent:
            tree.count_failure(self.phases)
            return False
        if tree.objective is not None and store.trail.depth == 0:
            tree.objective.note_root()
        if self.clauses.is_due():
            self.clauses.reduce()
        return True

    # Learning

    def recover(self) -> bool:
        """Learn from the failure. Returns False if the search cannot go on."""
        if self.log.is_full:
            self.jump_to(0)
            return False
        observer = self.store.observer
        if observer is not None:  # a profile counts the analysis with the learned clauses
            observer.enter(self.clauses)
        self.analysis.begin()
        if self.store.trail.depth:
            self.graph.explain_failure()
        self.tree.exhausted = not self.analysis.learn(True)
        if observer is not None:
            observer.leave()
        if self.tree.exhausted:
            return False
        if self.short_clauses is not None and self.analysis.glue <= MAX_SHARED_GLUE:
            if self.analysis.size <= MAX_SHARED_SIZE:
                self.short_clauses.append(self.clause_facts())
        self.tree.counters.learned += 1
        self.glue_sum += self.analysis.glue
        self.depth_sum += self.store.trail.depth
        if self.tree.follows_hints() and self.tree.hints.gives_up():
            self.jump_to(0)
        else:
            self.jump_and_assert(self.analysis.glue)
        return True

    def jump_and_assert(self, glue: int) -> None:
        analysis = self.analysis
        atoms = self.atoms
        literal = analysis.clause.data[0]
        observer = self.store.observer
        if observer is not None and observer.jump_listener is not None:
            observer.jump_listener.on_backjump(self.clause_facts(), self.store.trail.depth - analysis.jump_depth)
        self.jump_to(analysis.jump_depth)
        clause = self.clauses.add(analysis.clause.data, analysis.size, glue, -1) if analysis.size > 1 else -1
        x = self.log.vars[atoms.variable_of(literal)]
        self.count_node(x, atoms.operator_of(literal), atoms.values[literal >> 1], False)
        if observer is not None:
            observer.enter(self.clauses)
        self.clauses.assert_literal(literal, clause)
        if observer is not None:
            observer.leave()

    def clause_facts(self) -> list[tuple[int, int, int]]:
        """The literals of the last clause, as (variable, operator, value)."""
        atoms = self.atoms
        literals = [self.analysis.clause.data[place] for place in range(self.analysis.size)]
        return [(atoms.variable_of(each), atoms.operator_of(each), atoms.values[each >> 1]) for each in literals]

    def jump_to(self, depth: int) -> None:
        store = self.store
        self.is_paused = False
        while store.trail.depth > depth:
            if store.observer is not None:
                store.observer.undo()
            store.trail.pop()
        if depth < self.first_helper_depth:
            self.first_helper_depth = END

    # Branching

    def decide(self) -> bool:
        """Returns False if there is nothing left to decide, or an assumption is false."""
        tree = self.tree
        if self.cursors.data[self.store.trail.depth] < self.assumption_count and self.assume():
            return self.core is None
        if tree.objective is not None and self.decide_by(tree.objective):
            return True
        if tree.hints is not None and self.decide_by(tree.hints):
            return True
        if self.uses_activity and self.decide_by_activity():
            return True
        for phase in self.phases:
            if self.decide_by(phase):
                return True
        return False

    def assume(self) -> bool:
        """Branch on the next assumption that does not hold, or find its core. Returns False if they all hold."""
        assumptions = self.assumptions.data
        for place in range(self.cursors.data[self.store.trail.depth], self.assumption_count):
            x = self.log.vars[assumptions[3 * place]]
            operator = assumptions[3 * place + 1]
            value = assumptions[3 * place + 2]
            if holds(x, operator ^ 1, value):
                self.analysis.begin()
                self.graph.reason.fact(x, operator ^ 1, value)
                self.core = [place] + [self.cursors.data[depth] - 1 for depth in self.analysis.decisions_behind()]
                return True
            if not holds(x, operator, value):
                self.branch(x, operator, value, place + 1)
                return True
        return False

    def decide_by(self, phase: Phase) -> bool:
        position = phase.decide()
        if position == phase.count:
            return False
        self.store.clock.spend(30 + phase.select_cost())
        if phase.helper:
            self.first_helper_depth = min(self.first_helper_depth, self.store.trail.depth + 1)
        phase.before_branch()
        self.branching = phase
        self.branched = position
        self.branch(phase.vars[position], phase.operator, phase.value, self.assumption_count)
        return True

    def decide_by_activity(self) -> bool:
        atoms = self.atoms
        while atoms.activity.count:
            atom = atoms.activity.pop()
            self.store.clock.fuel -= 8
            if atoms.when[2 * atom] == NOT_TRUE and atoms.when[2 * atom + 1] == NOT_TRUE:
                variable = atoms.variable_of(2 * atom)
                operator = atoms.operator_of(2 * atom)
                value = atoms.values[atom]
                best = self.best.data[variable]
                if operator == AT_MOST:  # x == v is always tried first: x != v would decide next to nothing
                    operator += atoms.phases[atom] if best == END else 1 if best > value else 0
                self.branch(self.log.vars[variable], operator, value, self.assumption_count)
                return True
        return False

    def branch(self, x: IntVar, operator: int, value: int, cursor: int) -> None:
        """A decision must be the one entry of its depth that has no reason. So it is made on no view."""
        log = self.log
        self.count_node(x, operator, value, True)
        self.store.trail.push()
        self.cursors.reserve(self.store.trail.depth + 1)[self.store.trail.depth] = cursor
        self.store.queue.cause = DECIDED
        if x.origin is not None:
            scale = log.scales[x.number]
            value -= log.offsets[x.number]
            if operator >= AT_MOST and scale < 0:
                operator ^= 1
                value = -(-value // scale) - 1
            else:
                value //= scale
            x = log.vars[log.sources[x.number]]
        if operator == EQUAL and x.min < value < x.max:
            log.record_fix(x.number, value, DECIDED)
        impose(x, operator, value)

    def count_node(self, x: IntVar, operator: int, value: int, is_left: bool) -> None:
        self.tree.counters.count_node()
        if self.store.observer is not None:
            self.store.observer.branch(x, operator, value, is_left)

    # Solutions

    def note_solution(self) -> None:
        """Take the store's current values, where they are fixed, for the best solution."""
        for x in self.log.vars:
            self.best.data[x.number] = x.min if x.size == 1 else END
        if self.tree.objective is not None:
            for phase in self.phases:
                phase.on_solution()
        self.store.clock.spend(len(self.log.vars))

    def note_value(self, x: IntVar, value: int) -> None:
        """For a solution that was found elsewhere."""
        self.best.data[x.number] = value

    def restart(self) -> None:
        self.jump_to(0)
        self.tree.count_restart()
        if self.tree.objective is not None:
            self.tree.objective.on_restart()
        for phase in self.phases:
            phase.on_restart()

    def exclude_solution(self) -> bool:
        """Forbid for good the decisions that led to it, but for those on helpers. Returns False if there were none."""
        log = self.log
        self.analysis.begin()
        for entry in range(log.length):
            if log.causes[entry] == DECIDED and log.depths[entry] < self.first_helper_depth:
                is_range = log.kinds[entry] != BOUND and log.kinds[entry] != HOLES
                self.graph.reason.add(entry, log.afters[entry], log.afters[entry] if is_range else 0)
        if not self.analysis.learn(False):
            self.tree.exhausted = True
            return False
        self.jump_and_assert(0)
        return True
