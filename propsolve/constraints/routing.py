"""Constraints that make tours of a graph, given the successor of each node or a literal for each arc."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from propcore.constants import LIMIT
from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.base import GlobalConstraint, Items, Values, strength
from propsolve.constraints.linking import ArgMax
from propsolve.errors import ModelError, naming
from propsolve.expressions.arithmetic import Max, Min, Sum
from propsolve.expressions.base import Constant, Expression, Operand, as_expression, as_indexed, as_integer, as_limit
from propsolve.expressions.element import Element
from propsolve.expressions.graphs import Graph, as_graph, by_node
from propsolve.expressions.logic import Member, Or
from propsolve.support.containers import by_position, flatten, in_order, is_collection
from propsolve.support.matrices import by_pair
from propsolve.support.scalars import capped, is_endless, is_missing

SEVERAL_FLEETS = "so write one Routes for each kind of vehicle, with a loop at each customer that another may serve"
ONE_CAPACITY = f"all vehicles are alike, {SEVERAL_FLEETS}"


def orbit(successors: Items, node: Expression) -> Iterator[Expression]:
    """The next n nodes. Each is defined even if a successor is out of range."""
    inside = [Min(Max(x, 0), len(successors) - 1) for x in successors]
    for _ in successors:
        node = Element(inside, node)
        yield node


def is_literal(value: Any) -> bool:
    return isinstance(value, bool) or (isinstance(value, Operand) and value.as_expression().is_boolean)


def lists_arcs(rows: list[Any]) -> bool:
    """Whether they are (tail, head, literal) triples, or the rows of a square matrix of literals."""
    if not rows or not all(isinstance(row, tuple | list | np.ndarray) and is_collection(row) for row in rows):
        return False
    if all(len(row) == 3 and not any(isinstance(node, Operand) for node in row[:2]) for row in rows):
        return any(is_literal(row[2]) for row in rows)
    is_square = len(rows) > 1 and all(len(row) == len(rows) for row in rows)
    return is_square and all(each.is_boolean for each in as_indexed(rows))


def as_successors(given: Any, owner: str) -> Items:
    """Arcs would otherwise pass for nested lists of successors."""
    rows = list(by_position(given)) if is_collection(given) else [given]
    is_by_arc = isinstance(given, Mapping) and all(isinstance(key, tuple) for key in given)
    if lists_arcs(rows) or (is_by_arc and len(rows) > 1 and all(map(is_literal, rows))):
        raise ModelError(
            f"{owner} takes the successor of each node, not arcs: write Circuit(arcs=arcs), or {owner}(after) "
            "with after = m.int_vars(n, 0, n - 1), and after[tail] == head for the literal of an arc"
        )
    return as_indexed(rows)


class SubCircuit(GlobalConstraint):
    """The nodes that are not their own successor form one cycle, if there are any.

    `consistency` is that of the AllDifferent that it implies.
    """

    def __init__(self, successors: Any, *, consistency: str | None = None) -> None:
        with naming("successors"):
            super().__init__(as_successors(successors, type(self).__name__))
        self.consistency = strength(consistency)

    def holds(self, successors: Values) -> bool:
        if sorted(successors) != list(range(len(successors))):
            return False
        left = {node for node, following in enumerate(successors) if following != node}
        node = min(left, default=0)
        while node in left:
            left.remove(node)
            node = successors[node]
        return not left

    def decompose(self, successors: Items) -> Any:
        yield AllDifferent(successors), [Member(x, range(len(successors))) for x in successors]
        if successors:
            visited = []
            for each in orbit(successors, self.first_node(successors)):
                visited.append(each)
                yield each >= 0  # always true: it keeps the decomposition lazy
            yield ((x == node) | Or(each == node for each in visited) for node, x in enumerate(successors))

    def first_node(self, successors: Items) -> Expression:
        return ArgMax(x != node for node, x in enumerate(successors))


def once_each(ends: list[list[tuple[int, Expression]]]) -> Iterator[Expression]:
    return (Sum(literal for _, literal in arcs) == 1 for arcs in ends)


class Circuit(SubCircuit):
    """One cycle passes through all the nodes. A single node is its own successor.

    With `arcs` instead, it takes those whose literals hold. A node whose loop is taken is then left out.
    """

    def __init__(self, successors: Any = None, *, consistency: str | None = None, arcs: Any = None) -> None:
        if (successors is None) == (arcs is None):
            raise TypeError("an argument is missing or too many: write Circuit(successors) or Circuit(arcs=arcs)")
        self.graph: Graph | None = None
        if arcs is None:
            super().__init__(successors, consistency=consistency)
        else:
            with naming("arcs"):
                self.graph, literals = as_graph(arcs)
            GlobalConstraint.__init__(self, literals)
            self.consistency = strength(consistency)

    def describe(self, *texts: str) -> str:
        return self.as_call(arcs=self.graph.describe(texts)) if self.graph else self.as_call(texts)

    def no_loops(self, successors: Any) -> list[Any]:
        return [x != node for node, x in enumerate(successors) if len(successors) > 1]

    def holds(self, values: Values) -> bool:
        if self.graph is None:
            return all(self.no_loops(values)) and super().holds(values)
        taken = sorted(self.graph.taken(values))
        has_one_each = [tail for tail, _ in taken] == list(range(len(self.graph.nodes)))
        return has_one_each and super().holds([head for _, head in taken])

    def decompose(self, items: Items) -> Any:
        if self.graph is None:
            return self.no_loops(items), super().decompose(items)
        leaving, _ = self.graph.ends(items)
        return once_each(leaving), SubCircuit([Sum(head * literal for head, literal in arcs) for arcs in leaving])

    def first_node(self, successors: Items) -> Expression:
        return as_expression(0)

    def tour(self, solution: Any) -> list[Hashable]:
        """The nodes on the cycle in a solution, in order from the first."""
        values = solution[list(self.args)]
        if not self.holds(values):
            raise ModelError("this Circuit does not hold in the solution, so it has no tour")
        arcs = self.graph.taken(values) if self.graph else enumerate(values)
        following = {tail: head for tail, head in arcs if tail != head or (len(values) == 1 and not self.graph)}
        nodes = [min(following)] if following else []
        while len(nodes) < len(following):
            nodes.append(following[nodes[-1]])
        return [self.graph.nodes[node] for node in nodes] if self.graph else [*nodes]


def as_amount(value: Any, role: str, instead: str = "write one number") -> int:
    if (amount := as_integer(value, role, instead)) < 0:
        raise ModelError(f"{role} is 0 or more, not {amount}")
    return amount


def as_window(given: Any, role: str) -> tuple[int, int]:
    pair = [as_integer(capped(each), f"an end of {role}") for each in flatten(given, in_order)]
    if len(pair) != 2 or pair[0] > pair[1] or LIMIT in (pair[0], -pair[1]):
        raise ModelError(f"{role} is a pair (earliest, latest), not {given!r}")
    return pair[0], pair[1]


def within_reach(windows: Sequence[tuple[int, int]], steps: Values) -> tuple[tuple[int, int], ...]:
    """The same windows for tours that wait no longer than they must, with a finite end for each that is endless."""
    ends = [end for window in windows for end in window if abs(end) < LIMIT]
    longest = len(windows) * max(steps, default=0)
    first, last = min(ends, default=0) - longest, max(ends, default=0) + longest
    return tuple((first if low == -LIMIT else low, last if high == LIMIT else high) for low, high in windows)


class Routes(GlobalConstraint):
    """The `arcs` whose literals hold form tours from the `depot`, at most `vehicles`, which visit each other node once.

    A node whose loop is taken is left out. The `demands` on a tour add up to at most `capacity`. Each visit starts
    within its entry of `windows`, and after the `service` at the node before and the `travel` from there; a vehicle
    may wait. The depot's window bounds departures and returns. `times` gives those starts as expressions.

    Infinity is no limit, and as a travel time it is no arc.

    The depot is node 0 of `graph`, and `steps` has the service and the travel along each arc. `closed` has the numbers
    of the arcs that take for ever.
    """

    def __init__(
        self,
        arcs: Any,
        *,
        depot: Hashable = 0,
        vehicles: Any = None,
        demands: Any = None,
        capacity: int | None = None,
        travel: Any = None,
        service: Any = 0,
        windows: Any = None,
        times: Any = None,
    ) -> None:
        if (demands is None) != (capacity is None):
            raise TypeError("demands and capacity go together: give both, or neither")
        if (travel is None) != (windows is None and times is None):
            raise TypeError("travel goes with windows or times: give both, and put any distances in the objective")
        if travel is None and (is_collection(service) or service != 0):
            raise TypeError("service goes with travel, and with windows or times")
        if not isinstance(depot, Hashable):
            raise TypeError(f"depot is one node, not {depot!r}: all tours start there, {SEVERAL_FLEETS}")
        given = {"demands": demands, "windows": windows, "times": times}
        given["service times"] = service if is_collection(service) else None
        data = {role: by_node(each, role) for role, each in given.items() if each is not None}
        with naming("arcs"):
            self.graph, literals = as_graph(arcs, [depot], [node for each in data.values() for node in each])

        def column(role: str, read: Callable[[Any, str], Any], at_depot: Any = None) -> tuple[Any, ...]:
            if (entries := data.get(role)) is None:
                return ()
            if at_depot is not None and is_missing(entries.get(depot)):
                entries[depot] = at_depot
            for node in self.graph.nodes:
                if node not in entries:
                    others = " and the ".join(name for name, each in data.items() if node in each)
                    raise ModelError(
                        f"the {role} have no entry for the node {node!r}, which the {others or 'arcs'} have"
                    )
            with naming(role):
                return tuple(read(entries[node], f"the entry of the {role} for {node!r}") for node in self.graph.nodes)

        self.demands = column("demands", as_amount, 0)
        if self.demands and self.demands[0]:
            raise ModelError(f"the demands have {self.demands[0]} for the depot {depot!r}: give it 0, or name another")
        self.capacity = 0 if capacity is None else as_amount(capped(capacity), "capacity", ONE_CAPACITY)
        self.windows = column("windows", as_window)
        stays = column("service times", as_amount, 0) or (0, *[as_amount(service, "service")] * len(self.graph.nodes))
        with naming("travel"):
            self.steps, self.closed = ((), ()) if travel is None else self.read_steps(travel, stays, literals)
        if times is None:
            self.windows = within_reach(self.windows, self.steps)
        most: Any = [] if vehicles is None else as_limit(vehicles, "vehicles", "write how many there are")
        super().__init__(literals, column("times", as_expression), most)

    def read_steps(self, travel: Any, stays: Values, literals: Items) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The `steps` and the `closed` arcs. The travel along a loop, or an arc whose literal is 0, is not read."""
        nodes = self.graph.nodes
        # The rows of a matrix are in the order of the nodes' numbers, wherever the depot is.
        is_numbered = set(nodes) == set(range(len(nodes)))
        labels: Any = range(len(nodes)) if is_numbered else nodes
        entry = by_pair(travel, labels, "travel times", is_numbered)
        places = [labels.index(node) for node in nodes]
        steps, closed = [0] * len(literals), []
        for number, ((tail, head), literal) in enumerate(zip(self.graph.arcs, literals, strict=True)):
            if tail != head and not (type(literal) is Constant and not literal.value):
                time = entry(places[tail], places[head])
                if type(time) is int and 0 <= time < LIMIT:
                    steps[number] = stays[tail] + time
                elif is_endless(time) and time > 0:
                    closed.append(number)
                else:
                    role = f"the travel from {nodes[tail]!r} to {nodes[head]!r}"
                    steps[number] = stays[tail] + as_amount(time, role)
        return tuple(steps), tuple(closed)

    def describe(self, *texts: str) -> str:
        literals, times, vehicles = self.split(texts)
        options = {"demands": self.demands, "capacity": self.capacity, "windows": self.windows, "times": times}
        return self.as_call(self.graph.describe(literals), vehicles="".join(vehicles), **options)

    def paths(self, values: Values) -> list[list[int]] | None:
        """The tours, each from the depot back to it. None unless they and the loops have each other node once."""
        taken = self.graph.taken(values)
        following = {tail: head for tail, head in taken if tail}
        others = list(range(1, len(self.graph.nodes)))
        if (0, 0) in taken or any(sorted(arc[end] for arc in taken if arc[end]) != others for end in (0, 1)):
            return None
        tours = [[0, head] for tail, head in sorted(taken) if not tail]
        for tour in tours:
            while tour[-1]:
                tour.append(following.pop(tour[-1]))
        return tours if all(tail == head for tail, head in following.items()) else None

    def holds(self, literals: Values, times: Values, vehicles: Values) -> bool:
        tours = self.paths(literals)
        if tours is None or any(len(tours) > most for most in vehicles) or any(literals[arc] for arc in self.closed):
            return False
        if self.demands and any(sum(self.demands[node] for node in tour) > self.capacity for tour in tours):
            return False
        steps = {arc: step for arc, step, taken in zip(self.graph.arcs, self.steps, literals, strict=False) if taken}
        return not self.steps or all(self.is_on_time(tour, steps, times) for tour in tours)

    def is_on_time(self, tour: list[int], steps: dict[tuple[int, int], int], times: Values) -> bool:
        now = times[0] if times else self.windows[0][0]
        for tail, head in pairwise(tour):
            if self.windows and not self.windows[tail][0] <= now <= self.windows[tail][1]:
                return False
            arrival = now + steps[tail, head]
            now = arrival if not head else times[head] if times else max(arrival, self.windows[head][0])
            if now < arrival:
                return False
        return not self.windows or now <= self.windows[0][1]

    def tours(self, solution: Any) -> list[list[Hashable]]:
        """The nodes of each tour in a solution, in order, without the depot."""
        found = self.paths(solution[list(self.split(self.args)[0])])
        if found is None:
            raise ModelError("these Routes do not hold in the solution, so they have no tours")
        return [[self.graph.nodes[node] for node in tour[1:-1]] for tour in found]

    def visits(self, literals: Items) -> list[Expression]:
        """Whether each node is on a tour."""
        leaving, _ = self.graph.ends(literals)
        first, *others = leaving
        loops = ([literal for head, literal in arcs if head == node] for node, arcs in enumerate(others, 1))
        return [Or(literal for head, literal in first if head), *(~Or(each) for each in loops)]

    def keep_windows(self, literals: Items, times: Items) -> Iterator[Expression]:
        for is_visited, time, (low, high) in zip(self.visits(literals), times, self.windows, strict=False):
            yield is_visited.implies(Member(time, range(low, high + 1)))

    def decompose(self, literals: Items, times: Items, vehicles: Items) -> Any:
        leaving, entering = self.graph.ends(literals)
        yield once_each(leaving[1:]), once_each(entering[1:]), [~literal for head, literal in leaving[0] if not head]
        yield [Sum(literal for _, literal in leaving[0]) <= most for most in vehicles]
        yield [~literals[arc] for arc in self.closed]
        anchors, loads, earliest = self.from_depot(literals, has_times=bool(times))
        yield [anchor == 0 for anchor in anchors], [load <= self.capacity for load in loads]
        yield self.keep_windows(literals, times or earliest)
        starts = times or earliest
        for (tail, head), literal, step in zip(self.graph.arcs, literals, self.steps, strict=False):
            if tail != head and (times if head else self.windows):
                yield literal.implies(starts[tail] + step <= (starts[head] if head else self.windows[0][1]))

    def from_depot(self, literals: Items, has_times: bool) -> tuple[Items, Items, Items]:
        """For each node: where the way back from it ends, its load, and its earliest time.

        A nested constraint cannot have variables of its own, so these are computed by pointer doubling. Each node
        knows a stretch of the way back: its far end or anchor, its demands, its length, and when waiting would end.
        """
        count = len(self.graph.nodes)
        _, entering = self.graph.ends(list(zip(literals, self.steps or [0] * len(literals), strict=True)))
        entering = [[arc for arc in arcs if node and arc[0] != node] for node, arcs in enumerate(entering)]
        anchors: Any = [Min(Sum(tail * literal for tail, (literal, _) in arcs), count - 1) for arcs in entering]
        loads: Any = [demand * flag for demand, flag in zip(self.demands, self.visits(literals), strict=False)]
        ready: Any = [] if has_times else [low for low, _ in self.windows]
        lengths: Any = [Sum(step * literal for _, (literal, step) in arcs) for arcs in entering if ready]
        for _ in range(max(count - 2, 0).bit_length()):
            ready = [Max(own, Element(ready, at) + far) for own, far, at in zip(ready, lengths, anchors, strict=False)]
            loads, lengths = (
                [x + Element(xs, at) for x, at in zip(xs, anchors, strict=False)] for xs in (loads, lengths)
            )
            anchors = [Element(anchors, at) for at in anchors]
        return (
            anchors,
            loads,
            [
                Max(own, self.windows[0][0] + far) if node else own
                for node, (own, far) in enumerate(zip(ready, lengths, strict=True))
            ],
        )
