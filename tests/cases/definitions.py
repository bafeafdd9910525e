"""The vocabulary on plain integers. It is written from the manual, and uses nothing of the solver.

Options that change only the filtering are ignored.
"""

import re
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, permutations

# What an undefined term raises.
UNDEFINED = (ZeroDivisionError, IndexError)
ANY = object()

And = Global = all
Or = ConstructiveDisjunction = any
Sum, Min, Max, Cardinality = sum, min, max, len


def Not(condition):
    return not condition


def Xor(conditions):
    return sum(conditions) % 2 == 1


CompiledXor = Xor


def Strongest(condition):
    return condition


def Wrapped(level, conditions):
    return all(conditions)


def Predicate(xs, function):
    return function(*xs)


Custom = Predicate


def IfThenElse(condition, if_true, if_false):
    return if_true if condition else if_false


def Member(x, values):
    return x in values


def Power(base, exponent):
    if exponent < 0:
        raise ZeroDivisionError
    return base**exponent


def TruncatedQuotient(x, y):
    return int(Fraction(x, y))


def TruncatedRemainder(x, y):
    return x - y * TruncatedQuotient(x, y)


def Element(items, index):
    for each in index if isinstance(index, tuple) else [index]:
        items = items[each if each >= 0 else len(items)]
    return items


def ArgMin(xs):
    return min(range(len(xs)), key=xs.__getitem__)


def ArgMax(xs):
    return ArgMin([-x for x in xs])


def Set(flags):
    return {value for value, flag in enumerate(flags) if flag}


def Contains(values, x):
    return x in values


def Disjoint(sets):
    return sum(map(len, sets)) == len(set().union(*sets))


def Table(xs, rows, forbidden=False):
    starred = (zip(row, xs, strict=True) for row in rows if ANY in row)
    return (tuple(xs) in rows or any(all(cell in (x, ANY) for cell, x in row) for row in starred)) != forbidden


# Counting


def AllDifferent(xs, excepted=(), consistency=None):
    return all(count == 1 or value in excepted for value, count in Counter(xs).items())


def AllEqual(xs):
    return min(xs) == max(xs)


def NotAllEqual(xs):
    return min(xs) < max(xs)


def Count(xs, value, decompose=False):
    return sum(x == value for x in xs)


def AtLeast(n, xs, value, decompose=False):
    return Count(xs, value) >= n


def AtMost(n, xs, value, decompose=False):
    return Count(xs, value) <= n


def Among(xs, values):
    return sum(x in values for x in xs)


def NValues(xs):
    return len(Counter(xs))


def is_within(total, limits):
    return limits[0] <= total <= limits[1] if isinstance(limits, tuple) else total == limits


def GlobalCardinality(xs, counts, closed=False, consistency=None):
    counted = all(is_within(xs.count(value), limits) for value, limits in counts.items())
    return counted and not (closed and Among(xs, counts) < len(xs))


def Sequence(xs, values, length, low, high):
    return all(low <= Among(xs[end - length : end], values) <= high for end in range(length, len(xs) + 1))


# Links and order


def Inverse(xs, ys=None, consistency=None):
    ys = xs if ys is None else ys
    return set(enumerate(xs)) == {(y, place) for place, y in enumerate(ys)}


def Channel(x, flags):
    return Set(flags) == {x}


def Sort(xs, ys):
    return Increasing(ys) and Counter(xs) == Counter(ys)


def Increasing(xs, strict=False):
    return all(a < b or (a == b and not strict) for a, b in pairwise(xs))


def Decreasing(xs, strict=False):
    return Increasing(xs[::-1], strict)


LexChain = Increasing


def Lex(xs, ys, strict=False):
    return Increasing([xs, ys], strict)


def LexMatrix(rows, strict=False):
    return Increasing(rows, strict) and Increasing(list(zip(*rows, strict=True)), strict)


def ValuePrecedence(xs, values):
    used = [x for x in dict.fromkeys(xs) if x in values]
    return used == values[: len(used)]


# Languages


def ends_of(xs, transitions, start):
    states = {start}
    for x in xs:
        states = {head for tail, symbol, head in transitions if symbol == x and tail in states}
    return states


def Regular(xs, transitions, start, accepting, decompose=False):
    return bool(ends_of(xs, transitions, start) & set(accepting))


def MDD(xs, arcs):
    """The root is the tail of the first arc."""
    return bool(ends_of(xs, arcs, arcs[0][0]))


def Pattern(xs, blocks):
    """Each block is some digits, and how often one of them occurs: "", "?", "*" or "+"."""
    text = "".join(f"[{''.join(map(str, symbols))}]{repeat}" for symbols, repeat in blocks)
    return re.fullmatch(text, "".join(str(x) if 0 <= x <= 9 else "-" for x in map(int, xs))) is not None


def CostRegular(xs, transitions, start, accepting, cost):
    runs = [(start, 0)]
    for place, x in enumerate(xs):
        arcs = [(tail, head, prices[place]) for tail, symbol, head, prices in transitions if symbol == x]
        runs = [(head, total + price) for state, total in runs for tail, head, price in arcs if tail == state]
    return any(state in accepting and total == cost for state, total in runs)


# Scheduling, packing and routing


def Cumulative(starts, durations, demands, capacity, present=None, energy=True):
    used = Counter()
    for task, start in enumerate(starts):
        for time in range(start, start + durations[task]) if present is None or present[task] else ():
            used[time] += demands[task]
    return min(*durations, *demands) >= 0 and max(used.values(), default=0) <= capacity


def NoOverlap(starts, durations, present=None, strict=False, setups=None):
    tasks = [task for task in range(len(starts)) if present is None or present[task]]
    order = sorted((starts[task], starts[task] + durations[task], task) for task in tasks if strict or durations[task])
    if setups and any(start - end < setups[i][j] for (_, end, i), (start, _, j) in pairwise(order)):
        return False
    points = [starts[task] for task in tasks if strict and durations[task] == 0]
    is_inside = any(starts[task] < point < starts[task] + durations[task] for point in points for task in tasks)
    return not is_inside and Cumulative(starts, durations, [1] * len(starts), 1, present)


def NoOverlap2D(xs, ys, widths, heights, strict=False, present=None):
    boxes = zip(xs, ys, widths, heights, present or [1] * len(xs), strict=True)
    boxes = [box for box in boxes if box[4] and (strict or box[2] * box[3])]
    reach = {
        (i, j) for (i, a), (j, b) in permutations(enumerate(boxes), 2) if a[0] + a[2] > b[0] and a[1] + a[3] > b[1]
    }
    return min(*widths, *heights) >= 0 and not any((j, i) in reach for i, j in reach)


def Reservoir(times, changes, low, high, present=None, initial=0):
    events = list(zip(times, changes, present or [1] * len(times), strict=True))
    moments = range(min(times) - 1, max(times) + 1)
    return all(low <= initial + sum(c for time, c, flag in events if flag and time <= now) <= high for now in moments)


def Task(start, duration, present):
    return range(start, start + duration) if present else None


def StepsAt(changes, time):
    return changes[max((start for start in changes if start <= time), default=min(changes))]


def OnCalendar(start, duration, work, instants):
    passed = [time for time in range(start, start + duration) if time in instants]
    if work is None:
        return duration == len(passed) and (duration > 0 or start in instants or start - 1 in instants)
    return (
        start in instants and len(passed) == work and start + duration == max([start, *(time + 1 for time in passed)])
    )


def Previous(starts, durations, present, strict, task):
    order = sorted(
        (starts[k], durations[k] > 0, k) for k, flag in enumerate(present) if flag and (strict or durations[k] > 0)
    )
    tasks = [-1, *(each[2] for each in order)]
    return tasks[tasks.index(task) - 1] if task in tasks else -1


def Batches(tasks, families, sizes, capacity, machines):
    """With at most two machines."""
    together = {}
    for task, family, size in zip(tasks, families, sizes, strict=True):
        together.setdefault((task, family), []).extend([size] * bool(task))
    busy = Counter()
    for (task, _), own in together.items():
        halves = {sum(part) for count in range(len(own) + 1) for part in combinations(own, count)}
        runs = (
            1 if sum(own) <= capacity else 2 if any(sum(own) - capacity <= each <= capacity for each in halves) else 3
        )
        busy.update(dict.fromkeys(task or (), runs))
    return max(busy.values(), default=0) <= machines and all(task is None or task.stop >= task.start for task in tasks)


def Alternative(task, options):
    taken = [(each.start, each.stop) for each in options if each is not None]
    return taken == ([] if task is None else [(task.start, task.stop)])


def Span(task, parts):
    taken = [each for each in parts if each is not None]
    if task is None or not taken:
        return task is None and not taken
    return (task.start, task.stop) == (min(each.start for each in taken), max(each.stop for each in taken))


def BinPacking(bins, sizes, capacities=None, loads=None):
    limits = loads or [(0, capacity) for capacity in capacities]
    totals = [sum(size for x, size in zip(bins, sizes, strict=True) if x == place) for place in range(len(limits))]
    return 0 <= min(bins) <= max(bins) < len(limits) and all(map(is_within, totals, limits))


def Knapsack(xs, weights, profits, weight, profit):
    totals = [sum(x * amount for x, amount in zip(xs, each, strict=True)) for each in (weights, profits)]
    return min(xs) >= 0 and all(map(is_within, totals, (weight, profit)))


def cycle_lengths(successors):
    """Empty unless they are a permutation."""
    following, lengths = dict(enumerate(successors)), []
    while following and set(successors) == set(range(len(successors))):
        node, length = min(following), 0
        while node in following:
            node, length = following.pop(node), length + 1
        lengths.append(length)
    return lengths


def Along(successors, before, after, is_exact, steps):
    arcs = [(tail, head - 1) for tail, head in enumerate(successors) if head not in (0, tail + 1)]
    if not all(0 <= head < len(after) for _, head in arcs):
        return False
    gaps = [after[head] - before[tail] - (steps[tail][head] if steps else 0) for tail, head in arcs]
    return all(gap == 0 if is_exact else gap >= 0 for gap in gaps)


def Routes(arcs, vehicles=None, demands=None, capacity=None, travel=None, service=0, windows=None, times=None):
    """The depot is 0, and `service` one number."""
    customers = {node for arc in arcs for node in arc[:2]} - {0}
    left = Counter((tail, head) for tail, head, flag in arcs if flag)
    seen, tours = [tail for tail, head in left.elements() if tail == head], 0
    left -= Counter((node, node) for node in seen)
    while first := next((arc for arc in left if arc[0] == 0), None):
        arc, load, tours = first, 0, tours + 1
        now = times[0] if times else windows[0][0] if windows else 0
        if windows and not windows[0][0] <= now <= windows[0][1]:
            return False
        while arc:
            left -= Counter([arc])
            tail, head = arc
            now += travel[tail][head] + (service if tail else 0) if travel else 0
            start = times[head] if times and head else max(now, windows[head][0]) if windows else now
            if start < now or (windows and not windows[head][0] <= start <= windows[head][1]):
                return False
            now, load = start, load + (demands[head] if demands else 0)
            seen += [head] if head else []
            arc = next((each for each in left if each[0] == head), None) if head else None
        if head or (demands and load > capacity):
            return False
    return not left and sorted(seen) == sorted(customers) and (vehicles is None or tours <= vehicles)


def Circuit(successors=None, consistency=None, arcs=None):
    if arcs is not None:
        nodes = sorted({node for arc in arcs for node in arc[:2]})
        heads = [[nodes.index(head) for tail, head, flag in arcs if flag and tail == node] for node in nodes]
        return all(len(each) == 1 for each in heads) and SubCircuit([each[0] for each in heads])
    return len(cycle_lengths(successors)) == 1


def SubCircuit(successors, consistency=None):
    lengths = cycle_lengths(successors)
    return bool(lengths) and len(lengths) - lengths.count(1) <= 1
