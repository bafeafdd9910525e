"""The vocabulary of `tests.cases` on a model for CP-SAT. It uses nothing of the solver, nor its decompositions.

Each constraint is a 0/1 `Term`, so that any can be nested. One that is only required uses CP-SAT's own global instead,
where there is one. Every helper variable is a function of the model's.
"""

import operator
from functools import cached_property, wraps
from itertools import accumulate, combinations, pairwise, permutations, product

from ortools.sat.python import cp_model

ANY = object()


def arithmetic(combine):
    """An operator of `Term` and its reflection. The result is undefined wherever an operand is."""

    def apply(peer, x, y):
        x, y = peer.term(x), peer.term(y)
        return combine(peer, x, y).only_if(*x.conditions, *y.conditions)

    return lambda x, y: apply(x.peer, x, y), lambda x, y: apply(x.peer, y, x)


class Term:
    """A linear expression within `low..high`. It is defined where all its `conditions`, which are 0/1 terms, hold."""

    def __init__(self, peer, expression, low, high, conditions=()):
        self.peer, self.expression, self.low, self.high, self.conditions = peer, expression, low, high, conditions

    def only_if(self, *conditions):
        distinct = {id(each): each for each in (*self.conditions, *conditions)}
        return Term(self.peer, self.expression, self.low, self.high, tuple(distinct.values()))

    @cached_property
    def var(self):
        if isinstance(self.expression, cp_model.IntVar):
            return self.expression
        var = self.peer.model.new_int_var(self.low, self.high, "")
        self.peer.model.add(var == self.expression)
        return var

    def require(self):
        self.peer.model.add(self.expression == 1)

    __add__, __radd__ = arithmetic(lambda peer, x, y: peer.Sum([x, y]))
    __sub__, __rsub__ = arithmetic(lambda peer, x, y: peer.Sum([x, -y]))
    __mul__, __rmul__ = arithmetic(lambda peer, x, y: peer.times(x, y))
    __floordiv__, __rfloordiv__ = arithmetic(lambda peer, x, y: peer.divided(x, y, False)[0])
    __mod__, __rmod__ = arithmetic(lambda peer, x, y: peer.divided(x, y, False)[1])

    def __neg__(self):
        return Term(self.peer, -self.expression, -self.high, -self.low, self.conditions)

    def __abs__(self):
        return self.peer.Max([self, -self])

    def __eq__(self, other):
        return self.peer.Member(self - other, [0])

    def __ne__(self, other):
        return self.peer.within(self - other, cp_model.Domain(0, 0).complement())

    def __le__(self, other):
        return self.peer.within(self - other, cp_model.Domain(cp_model.INT_MIN, 0))

    def __lt__(self, other):
        return self + 1 <= other

    def __ge__(self, other):
        return -self <= -other

    def __gt__(self, other):
        return -self < -other

    def __bool__(self):
        raise TypeError("a term has no truth value")


class Native(Term):
    """A constraint that is encoded only if it is nested, and otherwise posted by `post`."""

    def __init__(self, peer, encode, post):
        self.peer, self.encode, self.require, self.low, self.high, self.conditions = peer, encode, post, 0, 1, ()

    @cached_property
    def expression(self):
        return self.encode().expression


class Set:
    """A 0/1 term for each of the values from 0 on."""

    def __init__(self, peer, flags):
        self.peer, self.flags = peer, list(map(peer.term, flags))

    def each(self, other, combine):
        return [combine(a, b) for a, b in zip(self.flags, other.flags, strict=True)]

    def __or__(self, other):
        return Set(self.peer, self.each(other, lambda a, b: a + b >= 1))

    def __and__(self, other):
        return Set(self.peer, self.each(other, lambda a, b: a + b == 2))

    def __sub__(self, other):
        return Set(self.peer, self.each(other, operator.gt))

    def __xor__(self, other):
        return Set(self.peer, self.each(other, lambda a, b: a + b == 1))

    def __le__(self, other):
        return self.peer.Cardinality(self - other) == 0

    def __eq__(self, other):
        return self.peer.Cardinality(self ^ other) == 0

    def __ne__(self, other):
        return self.peer.Not(self == other)

    def __lt__(self, other):
        return self.peer.And([self <= other, self != other])


def conditions_in(argument):
    if isinstance(argument, dict):
        argument = list(argument.values())
    if isinstance(argument, list | tuple):
        return [condition for each in argument for condition in conditions_in(each)]
    return argument.conditions if isinstance(argument, Term) else ()


def expression(method):
    """It is undefined wherever an argument is."""
    return wraps(method)(lambda peer, *args, **options: method(peer, *args, **options).only_if(*conditions_in(args)))


def constraint(method):
    """It is false wherever an argument is undefined."""

    @wraps(method)
    def guarded(peer, *args, **options):
        conditions, truth = conditions_in([args, options]), method(peer, *args, **options)
        return peer.And([truth, *conditions]) if conditions else truth

    return guarded


class Peer:
    ANY = ANY

    def __init__(self):
        self.model = cp_model.CpModel()

    def variable(self, values):
        return Term(
            self, self.model.new_int_var_from_domain(cp_model.Domain.from_values(values), ""), min(values), max(values)
        )

    def helper(self, low, high):
        return Term(self, self.model.new_int_var(low, high, ""), low, high)

    def term(self, item):
        return item if isinstance(item, Term) else Term(self, int(item), int(item), int(item))

    def terms(self, items):
        return list(map(self.term, items))

    def require(self, conditions):
        for each in conditions:
            self.term(each).require()

    # Logic

    @constraint
    def within(self, x, domain):
        inside = cp_model.Domain(x.low, x.high).intersection_with(domain)
        if inside.size() in (0, x.high - x.low + 1):
            return self.term(inside.size() > 0)

        def encode():
            truth = self.helper(0, 1)
            self.model.add_linear_expression_in_domain(x.expression, inside).only_enforce_if(truth.var)
            self.model.add_linear_expression_in_domain(x.expression, inside.complement()).only_enforce_if(~truth.var)
            return truth

        return Native(self, encode, lambda: self.model.add_linear_expression_in_domain(x.expression, inside))

    def Member(self, x, values):
        return self.within(self.term(x), cp_model.Domain.from_values(list(values)))

    def And(self, conditions):
        return Native(self, lambda: self.Sum(conditions) >= len(conditions), lambda: self.require(conditions))

    def Or(self, conditions):
        return self.Sum(conditions) >= 1

    def Not(self, condition):
        return 1 - self.term(condition)

    def Xor(self, conditions):
        return self.Member(self.Sum(conditions), range(1, len(conditions) + 1, 2))

    def Strongest(self, condition):
        return condition

    def Wrapped(self, level, conditions):
        return self.And(conditions)

    @constraint
    def Predicate(self, xs, function):
        return function(*self.terms(xs))

    Global, ConstructiveDisjunction, CompiledXor, Custom = And, Or, Xor, Predicate

    @constraint
    def Table(self, xs, rows, forbidden=False):
        xs = self.terms(xs)

        def encode():
            cells = {(place, cell) for row in rows for place, cell in enumerate(row) if cell is not ANY}
            equals = {(place, cell): xs[place] == cell for place, cell in sorted(cells)}
            matched = self.Or([self.And([equals[at] for at in enumerate(row) if at in equals]) for row in rows])
            return self.Not(matched) if forbidden else matched

        if forbidden or any(ANY in row for row in rows):
            return encode()
        return Native(self, encode, lambda: self.model.add_allowed_assignments([x.var for x in xs], rows))

    # Arithmetic

    @expression
    def Sum(self, items):
        items = self.terms(items)
        return Term(self, *(sum(getattr(x, part) for x in items) for part in ("expression", "low", "high")))

    def times(self, x, y):
        corners = [a * b for a in (x.low, x.high) for b in (y.low, y.high)]
        for factor, other in ((x, y), (y, x)):
            if factor.low == factor.high:
                return Term(self, factor.low * other.expression, min(corners), max(corners))
        result = self.helper(min(corners), max(corners))
        self.model.add_multiplication_equality(result.var, [x.var, y.var])
        return result

    def divided(self, x, y, truncates):
        """The quotient and the remainder, which has the sign of x if it `truncates` and otherwise that of y."""
        x, y = (Term(self, each.expression, each.low, each.high) for each in (x, y))
        divisor, reach = y + (y == 0), max(-x.low, x.high)
        quotient, remainder = self.helper(-reach, reach), self.helper(min(y.low, -y.high), max(y.high, -y.low))
        sign = x if truncates else divisor
        self.require([quotient * divisor + remainder == x, abs(remainder) < abs(divisor), remainder * sign >= 0])
        return quotient.only_if(y != 0), remainder.only_if(y != 0)

    @expression
    def TruncatedQuotient(self, x, y):
        return self.divided(self.term(x), self.term(y), True)[0]

    @expression
    def TruncatedRemainder(self, x, y):
        return self.divided(self.term(x), self.term(y), True)[1]

    @expression
    def Power(self, base, exponent):
        factors = [base] * self.term(exponent).high
        return self.Element(list(accumulate(factors, operator.mul, initial=1)), exponent)

    @expression
    def Max(self, items):
        items = self.terms(items)
        result = self.helper(max(x.low for x in items), max(x.high for x in items))
        self.model.add_max_equality(result.var, [x.expression for x in items])
        return result

    def Min(self, items):
        return -self.Max([-x for x in self.terms(items)])

    @expression
    def ArgMax(self, items):
        best = self.Max(items)
        return self.Min([place + len(items) * (best != x) for place, x in enumerate(items)])

    def ArgMin(self, items):
        return self.ArgMax([-x for x in self.terms(items)])

    @expression
    def Element(self, items, index):
        if isinstance(index, tuple):
            return self.Element([self.Element(row, index[1]) for row in items], index[0])
        items, index = self.terms(items), self.term(index)
        clamped = self.Max([0, self.Min([index, len(items) - 1])])
        result = self.helper(min(x.low for x in items), max(x.high for x in items))
        self.model.add_element(clamped.var, [x.var for x in items], result.var)
        return result.only_if(self.Member(index, range(len(items))), *conditions_in(items))

    def IfThenElse(self, condition, if_true, if_false):
        condition, *branches = self.terms([condition, if_true, if_false])
        result = self.helper(min(x.low for x in branches), max(x.high for x in branches))
        for other_is_taken, literal, branch in zip(
            (1 - condition, condition), (condition.var, ~condition.var), branches, strict=True
        ):
            self.model.add(result.var == branch.expression).only_enforce_if(literal)
            result = result.only_if(*[self.Or([other_is_taken, each]) for each in branch.conditions])
        return result

    # Sets

    def Set(self, flags):
        return Set(self, flags)

    def Cardinality(self, values):
        return self.Sum(values.flags)

    def Contains(self, values, x):
        return self.Element(values.flags, x) == 1

    def Disjoint(self, sets):
        return self.And([self.Cardinality(a & b) == 0 for a, b in combinations(sets, 2)])

    # Counting

    @constraint
    def AllDifferent(self, xs, excepted=(), consistency=None):
        def encode():
            return self.And([self.Count(xs, value) <= 1 for value in self.span(xs) if value not in excepted])

        return encode() if excepted else Native(self, encode, lambda: self.model.add_all_different(self.vars(xs)))

    def span(self, xs):
        return sorted({value for x in self.terms(xs) for value in range(x.low, x.high + 1)})

    def vars(self, xs):
        return [x.var for x in self.terms(xs)]

    def AllEqual(self, xs):
        return self.Min(xs) == self.Max(xs)

    def NotAllEqual(self, xs):
        return self.Min(xs) < self.Max(xs)

    @expression
    def Count(self, xs, value, decompose=False):
        return self.Sum([x == value for x in self.terms(xs)])

    def AtLeast(self, n, xs, value, decompose=False):
        return self.Count(xs, value) >= n

    def AtMost(self, n, xs, value, decompose=False):
        return self.Count(xs, value) <= n

    @expression
    def Among(self, xs, values):
        return self.Sum([self.Member(x, values) for x in xs])

    @expression
    def NValues(self, xs):
        return self.Sum([self.Count(xs, value) > 0 for value in self.span(xs)])

    def between(self, total, limits):
        return self.And([total >= limits[0], total <= limits[1]]) if isinstance(limits, tuple) else total == limits

    @constraint
    def GlobalCardinality(self, xs, counts, closed=False, consistency=None):
        counted = [self.between(self.Count(xs, value), limits) for value, limits in counts.items()]
        return self.And([*counted, self.Among(xs, counts) >= len(xs) * closed])

    @constraint
    def Sequence(self, xs, values, length, low, high):
        sums = list(accumulate([self.Member(x, values) for x in xs], initial=0))
        return self.And([self.between(b - a, (low, high)) for a, b in zip(sums, sums[length:], strict=False)])

    # Links and order

    @constraint
    def Inverse(self, xs, ys=None, consistency=None):
        xs, ys, places = self.terms(xs), self.terms(xs if ys is None else ys), range(len(xs))
        agreements = [(xs[i] == j) == (ys[j] == i) for i, j in product(places, places)]
        return self.And([*agreements, self.Among([*xs, *ys], places) == 2 * len(xs)])

    @constraint
    def Channel(self, x, flags):
        return self.And([self.Sum(flags) == 1, self.Sum([place * flag for place, flag in enumerate(flags)]) == x])

    @constraint
    def Sort(self, xs, ys):
        """By a sorting network."""
        wires = list(xs)
        for end in range(1, len(wires)):
            for place in range(end, 0, -1):
                pair = wires[place - 1 : place + 1]
                wires[place - 1 : place + 1] = self.Min(pair), self.Max(pair)
        return self.And(list(map(operator.eq, self.terms(wires), ys)))

    @constraint
    def Increasing(self, xs, strict=False):
        return self.Min([b - a for a, b in pairwise(self.terms(xs))]) >= int(strict)

    def Decreasing(self, xs, strict=False):
        return self.Increasing(xs[::-1], strict)

    @constraint
    def Lex(self, xs, ys, strict=False):
        """The first difference outweighs all the later ones."""
        pairs = enumerate(zip(self.terms(xs[::-1]), ys[::-1], strict=True))
        return self.Sum([2**place * ((x < y) - (x > y)) for place, (x, y) in pairs]) >= int(strict)

    def LexChain(self, rows, strict=False):
        return self.And([self.Lex(*pair, strict) for pair in pairwise(rows)])

    def LexMatrix(self, rows, strict=False):
        return self.And([self.LexChain(lines, strict) for lines in (rows, list(zip(*rows, strict=True)))])

    @constraint
    def ValuePrecedence(self, xs, values):
        """By the first position of each value. One that is missing is past the end, in the right order."""
        firsts = [
            self.Min(
                [len(xs) + rank, *[place + (len(xs) + rank) * (x != value) for place, x in enumerate(self.terms(xs))]]
            )
            for rank, value in enumerate(values)
        ]
        return self.Increasing(firsts, strict=True)

    # Languages

    def runs(self, xs, transitions, start):
        """For each position, a term for each transition that can be taken there; and one for each last state."""
        reached, layers = {start: 1}, []
        for x in self.terms(xs):
            reads = {symbol: x == symbol for symbol in {arc[1] for arc in transitions}}
            taken = [(arc, reached[arc[0]] + reads[arc[1]] == 2) for arc in transitions if arc[0] in reached]
            heads = dict.fromkeys(arc[2] for arc, _ in taken)
            reached = {head: self.Or([truth for arc, truth in taken if arc[2] == head]) for head in heads}
            layers.append(taken)
        return layers, reached

    @constraint
    def Regular(self, xs, transitions, start, accepting, decompose=False):
        return self.Or([truth for state, truth in self.runs(xs, transitions, start)[1].items() if state in accepting])

    def MDD(self, xs, arcs):
        return self.Regular(xs, arcs, arcs[0][0], [head for _, _, head in arcs])

    def Pattern(self, xs, blocks):
        """State k has just read a symbol of block k - 1."""
        needed = [repeat in ("", "+") for _, repeat in blocks]
        transitions = [
            (tail, symbol, block + 1)
            for block, (symbols, repeat) in enumerate(blocks)
            for tail in range(block + 1 + (repeat in ("*", "+")))
            for symbol in symbols
            if not any(needed[tail:block])
        ]
        return self.Regular(xs, transitions, 0, [state for state in range(len(blocks) + 1) if not any(needed[state:])])

    @constraint
    def CostRegular(self, xs, transitions, start, accepting, cost):
        def encode():
            layers, reached = self.runs(xs, transitions, start)
            total = self.Sum([arc[3][place] * truth for place, taken in enumerate(layers) for arc, truth in taken])
            return self.And([total == cost, self.Or([reached.get(state, 0) for state in accepting])])

        def post():
            states = [start, *[self.variable([arc[2] for arc in transitions]) for _ in xs]]
            prices = [self.variable([arc[3][place] for arc in transitions]) for place in range(len(xs))]
            for place, step in enumerate(zip(states, xs, states[1:], prices, strict=False)):
                self.Table(step, [(*arc[:3], arc[3][place]) for arc in transitions]).require()
            self.require([self.Member(states[-1], accepting), self.Sum(prices) == cost])

        return Native(self, encode, post)

    # Scheduling, packing and routing

    def intervals(self, starts, lengths, flags):
        return [
            self.model.new_optional_interval_var(start.var, size.var, (start + size).var, flag.var, "")
            for start, size, flag in zip(self.terms(starts), self.terms(lengths), self.terms(flags), strict=True)
        ]

    @constraint
    def Cumulative(self, starts, durations, demands, capacity, present=None, energy=True):
        starts, flags = self.terms(starts), present or [1] * len(starts)
        natural = self.Min([*durations, *demands, capacity]) >= 0

        def load(time):
            tasks = zip(starts, durations, demands, flags, strict=True)
            return self.Sum([use * self.And([flag, x <= time, x + size > time]) for x, size, use, flag in tasks])

        def post():
            natural.require()
            lasting = [self.And([flag, size > 0]) for flag, size in zip(flags, self.terms(durations), strict=True)]
            # CP-SAT refuses a domain that has negative amounts.
            *uses, limit = [self.Max([0, each]).var for each in (*demands, capacity)]
            self.model.add_cumulative(self.intervals(starts, durations, lasting), uses, limit)

        return Native(self, lambda: self.And([natural, *[load(time) <= capacity for time in self.span(starts)]]), post)

    def cross(self, starts, lengths, i, j):
        """Each starts before the other ends."""
        return self.And([self.term(starts[a]) < starts[b] + lengths[b] for a, b in ((i, j), (j, i))])

    @constraint
    def NoOverlap(self, starts, durations, present=None, strict=False, setups=None):
        if setups:
            plain = self.NoOverlap(starts, durations, present, strict)
            return self.And([plain, *self.waits(self.terms(starts), self.terms(durations), present, strict, setups)])
        lasting = zip(present or [1] * len(starts), self.terms(durations), strict=True)
        flags = [self.And([flag, size >= int(not strict)]) for flag, size in lasting]
        natural = self.Min(durations) >= 0

        def encode():
            pairs = combinations(range(len(starts)), 2)
            return self.And(
                [natural, *[flags[i] + flags[j] + self.cross(starts, durations, i, j) < 3 for i, j in pairs]]
            )

        def post():
            natural.require()
            self.model.add_no_overlap(self.intervals(starts, durations, flags))

        return Native(self, encode, post)

    def waits(self, starts, durations, present, strict, setups):
        """A task's rank counts those before it, and its setup is due to the task of the next rank."""
        tasks = range(len(starts))
        flags = [self.And([present[i] if present else 1, durations[i] >= int(not strict)]) for i in tasks]
        keys = [(2 * starts[i] + (durations[i] > 0)) * len(starts) + i for i in tasks]
        ranks = [self.Sum([self.And([flags[k], keys[k] < keys[i]]) for k in tasks if k != i]) for i in tasks]
        for i, j in product(tasks, repeat=2):
            if i != j and setups[i][j]:
                is_next = self.And([flags[i], flags[j], ranks[i] + 1 == ranks[j]])
                yield is_next <= (starts[i] + durations[i] + setups[i][j] <= starts[j])

    @constraint
    def Reservoir(self, times, changes, low, high, present=None, initial=0):
        events = list(zip(self.terms(times), changes, present or [1] * len(times), strict=True))
        moments = self.span(self.terms(times))
        levels = [self.Sum([initial, *[c * self.And([flag, x <= now]) for x, c, flag in events]]) for now in moments]
        return self.And([self.between(level, (low, high)) for level in [self.term(initial), *levels]])

    def Task(self, start, duration, present):
        return self.term(start), self.term(start) + duration, self.term(present)

    def StepsAt(self, changes, time):
        (_, first), *later = pairs = sorted(changes.items())
        jumps = [
            (value - before) * (self.term(time) >= start)
            for (_, before), (start, value) in zip(pairs, later, strict=False)
        ]
        return self.Sum([first, *jumps])

    def OnCalendar(self, start, duration, work, instants):
        start, end = self.term(start), self.term(start) + duration
        passed = self.Sum([self.And([start <= time, end > time]) for time in instants])
        if work is None:
            return self.And([passed == duration, self.Member(start, {*instants, *(time + 1 for time in instants)})])
        is_prompt = self.Or([end == start, self.And([end > start, self.Member(end - 1, instants)])])
        return self.And([self.Member(start, instants), passed == work, is_prompt])

    def Previous(self, starts, durations, present, strict, task):
        count, lasting = len(starts), [each > 0 for each in self.terms(durations)]
        keys = [
            (2 * x + own) * count + place
            for place, (x, own) in enumerate(zip(self.terms(starts), lasting, strict=True))
        ]
        flags = [self.And([flag, 1 if strict else own]) for flag, own in zip(present, lasting, strict=True)]
        earlier = [self.And([flags[task], flag, key < keys[task]]) for flag, key in zip(flags, keys, strict=True)]
        last = self.Max(
            [self.IfThenElse(is_earlier, key, -1000) for is_earlier, key in zip(earlier, keys, strict=True)]
        )
        return self.Sum([(place + 1) * self.And([earlier[place], key == last]) for place, key in enumerate(keys)]) - 1

    def Batches(self, tasks, families, sizes, capacity, machines):
        """With at most two machines.

        A group needs a second if it is too large, and a third if no part of it is a half.
        """
        runs, needs, places = [self.And([flag, end > start]) for start, end, flag in tasks], [], range(len(tasks))
        for task, (start, end, _) in enumerate(tasks):
            mates = {
                k: self.And([runs[k], tasks[k][0] == start, tasks[k][1] == end])
                for k in places
                if families[k] == families[task]
            }
            later = {k: sizes[k] * mate for k, mate in mates.items() if k >= task}
            load, reached = self.Sum(list(later.values())), [self.term(1), *[self.term(0)] * capacity]
            for k in later:
                reached = [
                    self.Or([each, self.And([mates[k], reached[n - sizes[k]]]) if n >= sizes[k] else 0])
                    for n, each in enumerate(reached)
                ]
            halves = self.Or([self.And([each, load - n <= capacity]) for n, each in enumerate(reached)])
            is_first = self.And([runs[task], self.Not(self.Or([0, *(mate for k, mate in mates.items() if k < task)]))])
            needs.append(is_first * (2 + (load > capacity) - halves))
        busy = [
            self.Sum([need * self.And([a <= time, b > time]) for need, (a, b, _) in zip(needs, tasks, strict=True)])
            for time, *_ in tasks
        ]
        return self.And([*(each <= machines for each in busy), *(end >= start for start, end, _ in tasks)])

    @constraint
    def Alternative(self, task, options):
        return self.And([self.Sum([flag for *_, flag in options]) == task[2], self.Span(task, options)])

    @constraint
    def Span(self, task, parts):
        first = self.Min([start + 100 * (1 - flag) for start, _, flag in parts])
        last = self.Max([end - 100 * (1 - flag) for _, end, flag in parts])
        is_tight = self.And([task[0] == first, task[1] == last])
        return self.And([task[2] == self.Or([flag for *_, flag in parts]), task[2] <= is_tight])

    @constraint
    def NoOverlap2D(self, xs, ys, widths, heights, strict=False, present=None):
        boxes = zip(widths, heights, present or [1] * len(xs), strict=True)
        flags = [self.And([flag, self.Min(sizes) >= int(not strict)]) for *sizes, flag in boxes]
        natural = self.Min([*widths, *heights]) >= 0

        def encode():
            clashes = [
                self.And([flags[i], flags[j], self.cross(xs, widths, i, j), self.cross(ys, heights, i, j)])
                for i, j in combinations(range(len(xs)), 2)
            ]
            return natural > self.Or(clashes)

        def post():
            natural.require()
            self.model.add_no_overlap_2d(self.intervals(xs, widths, flags), self.intervals(ys, heights, flags))

        return Native(self, encode, post)

    @constraint
    def BinPacking(self, bins, sizes, capacities=None, loads=None):
        limits = loads or [(0, capacity) for capacity in capacities]
        items = list(zip(self.terms(bins), sizes, strict=True))
        totals = [self.Sum([size * (x == place) for x, size in items]) for place in range(len(limits))]
        return self.And([self.Among(bins, range(len(limits))) == len(bins), *map(self.between, totals, limits)])

    @constraint
    def Knapsack(self, xs, weights, profits, weight, profit):
        totals = [self.Sum(list(map(operator.mul, xs, each))) for each in (weights, profits)]
        return self.And([self.Min(xs) >= 0, *map(self.between, totals, (weight, profit))])

    def tour(self, successors, with_loops):
        successors, nodes = self.terms(successors), range(len(successors))

        def encode():
            """A permutation whose walk from the last node that moves first returns after all that move."""
            moves = [x != node for node, x in enumerate(successors)]
            start = self.Max([node * moves[node] for node in nodes])
            walk = list(accumulate(nodes, lambda node, _: self.Element(successors, node), initial=start))
            away = [self.Sum([place + 1, len(nodes) * (node != start)]) for place, node in enumerate(walk[1:])]
            is_one_cycle = self.Min(away) >= (self.Sum(moves) if with_loops else len(nodes))
            return self.And([is_one_cycle, *[self.Count(successors, node) == 1 for node in nodes]])

        def post():
            self.require([self.Member(x, [j for j in nodes if with_loops or j != i]) for i, x in enumerate(successors)])
            self.model.add_circuit(
                [(i, j, (successors[i] == j).var) for i in nodes for j in nodes if with_loops or i != j]
            )

        return Native(self, encode, post)

    @constraint
    def Circuit(self, successors=None, consistency=None, arcs=None):
        if arcs is None:
            return self.tour(successors, False)
        nodes = sorted({node for arc in arcs for node in arc[:2]})
        leaving = [[(nodes.index(head), flag) for tail, head, flag in arcs if tail == node] for node in nodes]
        heads = [self.Min([len(nodes) - 1, self.Sum([head * flag for head, flag in own])]) for own in leaving]
        return self.And([*[self.Sum([flag for _, flag in own]) == 1 for own in leaving], self.tour(heads, True)])

    @constraint
    def Along(self, successors, before, after, is_exact, steps):
        nodes = range(len(after))
        rules = [self.Member(x, range(len(after) + 1)) for x in successors]
        for tail, head in permutations(nodes, 2):
            gap = self.term(after[head]) - before[tail] - (steps[tail][head] if steps else 0)
            rules.append(self.Or([self.term(successors[tail]) != head + 1, gap == 0 if is_exact else gap >= 0]))
        return self.And(rules)

    def Routes(
        self, arcs, vehicles=None, demands=None, capacity=None, travel=None, service=0, windows=None, times=None
    ):
        """Each round carries what is known one arc further from the depot."""
        nodes = range(1 + max(node for arc in arcs for node in arc[:2]))
        moves = [(tail, head, self.term(flag)) for tail, head, flag in arcs if tail != head]
        rules = [self.Sum([arc[2] for arc in arcs if arc[end] == node]) == 1 for node in nodes[1:] for end in (0, 1)]
        rules += [self.Not(flag) for tail, head, flag in arcs if tail == head == 0]
        rules += [] if vehicles is None else [self.Sum([flag for tail, _, flag in moves if not tail]) <= vehicles]

        def step(tail, head):
            return travel[tail][head] + (service if tail else 0)

        def carried(floors, gain):
            levels = floors
            for _ in nodes[1:]:
                ways = [
                    [flag * (levels[i] + gain(i, j) - floors[j]) for i, j, flag in moves if j == node] for node in nodes
                ]
                levels = [floors[0]] + [self.Max([0, *ways[node]]) + floors[node] for node in nodes[1:]]
            return self.terms(levels)

        reached = carried([1] + [0] * len(nodes[1:]), lambda i, j: 0)
        rules += [flag <= reached[head] for _, head, flag in moves]
        if demands:
            rules += [load <= capacity for load in carried([0] * len(nodes), lambda i, j: demands[j])]
        starts = self.terms(times) if times else windows and carried([low for low, _ in windows], step)
        for tail, head, flag in moves if travel else ():
            if head or windows:
                rules.append(flag <= (starts[tail] + step(tail, head) <= (starts[head] if head else windows[0][1])))
            rules += [flag <= self.between(starts[tail], windows[tail])] if windows else []
        return self.And(rules)

    @constraint
    def SubCircuit(self, successors, consistency=None):
        return self.tour(successors, True)
