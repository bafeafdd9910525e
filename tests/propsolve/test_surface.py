"""Every argument of every public call, in each form that people pass by habit: the same model, or a clear error."""

import inspect
import operator
import re
from collections.abc import Iterator

import numpy as np
import pytest

import propsolve as ps
from propsolve.expressions.intervals import interval_of
from propsolve.model import state_of
from propsolve.solving.options import Keywords

pd = pytest.importorskip("pandas")
pytest.importorskip("polars")
pytest.importorskip("pyarrow")

from tests.propsolve import habits as h  # noqa: E402

BASE = ps.Model()
XS = X, Y, Z = list(BASE.int_vars(3, 0, 2, "x"))
N = BASE.int_var(0, 3, "n")
TURNED = [Y, Z, X]
TESTS = [X == 1, Y < Z, N > 1]
SET = ps.SetExpression({0: TESTS[0], 1: TESTS[1], 2: TESTS[2]})
OTHER_SET = ps.SetExpression({1: X == 0, 2: Z == 0})
ARCS = [(0, 0, 0), (0, 1, 1), (1, 2, 0), (1, 0, 1)]
STRENGTH = h.choice("bounds")
START = h.fixed(0).also(numpy=lambda: np.int64(0)).never(list=(lambda: [0], "a state is one"))
SHAPE = h.fixed((2, 3)).also(list=lambda: [2, 3], array=lambda: np.array([2, 3]), ranges=lambda: (range(2), range(3)))
SHAPE = SHAPE.also(index=lambda: (pd.RangeIndex(2), np.int64(3))).never(
    **{
        name: (lambda given=given: given, "by label")
        for name, given in {
            "from_one": range(1, 4),
            "set": {2, 3},
            "dict": {2: 3},
            "dict_keys": {2: 3}.keys(),
            "names": ["a", "b"],
            "arange": np.arange(5),
            "labels": pd.Index([2, 3]),
            "series": pd.Series([2, 3]),
            "none": None,
        }.items()
    },
    float=(lambda: 2.5, "round it"),
)
BOUNDS = {
    "lb": h.integer(1).never(text=(lambda: "1", "name"), none=(lambda: None, "both bounds")),
    "ub": h.integer(2).never(text=(lambda: "2", "both bounds"), none=(lambda: None, "both bounds")),
}
GOALS = {"objective": h.expression(X - N).without("float"), "*others": h.expression(Y).without("float")}
SET_OPERAND = h.values([1, 2]).never(
    **{
        name: (lambda given=given: given, "as {1, 3}")
        for name, given in {"text": "12", "empty_text": "", "single": 1}.items()
    }
)
PLAN = BASE.solve()
VAN = ps.Vehicle(capacity=5, name="van")
UNIVERSE = h.values([1, 2])
INTERVALS = [interval_of(X, 1), interval_of(Y, 1, N > 0), interval_of(Z, 1, N < 2)]
LITERALS = {(0, 1): X > 0, (1, 2): N > 0, (2, 0): Y > 0, (1, 0): N == 0, (2, 2): Y == 0}
GRAPH = (
    h.fixed(LITERALS)
    .also(
        triples=lambda: [(*arc, literal) for arc, literal in LITERALS.items()],
        generator=lambda: ([*arc, literal] for arc, literal in LITERALS.items()),
        series=lambda: pd.Series(LITERALS),
        nested=lambda: {i: {j: LITERALS.get((i, j), 0) for j in range(3)} for i in range(3)},
        matrix=lambda: [[LITERALS.get((i, j), 0) for j in range(3)] for i in range(3)],
        array=lambda: ps.Array([[LITERALS.get((i, j), 0) for j in range(3)] for i in range(3)]),
        frame=lambda: pd.DataFrame([[LITERALS.get((i, j), 0) for j in (2, 0, 1)] for i in range(3)], columns=[2, 0, 1]),
    )
    .never(
        pairs=(lambda: list(LITERALS), "is no arc"),
        flat=(lambda: XS, "holds no arcs"),
        by_tail=(lambda: {0: X}, "pair"),
    )
)
KEYS = (
    h.fixed(["a", "b"])
    .also(
        generator=lambda: iter("ab"),
        dict=lambda: {"a": 5, "b": 6},
        set=lambda: {"b", "a"},
        array=lambda: np.array(["a", "b"]),
    )
    .never(text=(lambda: "ab", "list of labels"), twice=(lambda: ["a", "a"], "twice"), lists=(lambda: [["a"]], "tuple"))
)


def by_node(items):
    return (
        h.fixed(items)
        .also(
            generator=lambda: iter(items),
            dict=lambda: dict(reversed(list(enumerate(items)))),
            series=lambda: pd.Series(h.objects(items))[::-1],
        )
        .never(short=(lambda: items[:2], "no entry for the node 2"), single=(lambda: 1, "each node"))
    )


def by_stop(items):
    return by_node(items).never(short=(lambda: items[:2], "no entry for the stop 2"))


class Below(ps.Propagator):
    def propagate(self):
        self.vars[0].set_max(self.vars[2].max - 1)


class Rising(ps.Global):
    def decompose(self, xs, *, again):
        return [ps.Increasing(xs), ps.Sum(xs) > 1, ps.Sum(again) > 2, ps.Max(again) > 1]


def level(**own):
    return {"constraints": h.terms(TESTS), **own, "when": h.choice("root"), "keep_originals": h.flag()}


def tasks(**more):
    present = h.ordered(TESTS).also(dict_of_lists=lambda: {7: TESTS}).without("text")
    return {"starts": h.ordered(XS), "durations": h.ordered([2, 1, 3]), **more, "present": present}


def counted():
    return {"xs": h.bag(XS), "value": h.integer(1), "decompose": h.flag()}


ORDER = h.ordered(TURNED)
PLAIN_LEVELS = """BoundsD BoundsZ ForwardChecking NIC PIC PairwiseConsistency RPC RPIC RPWC RangeConsistency
StrongConsistency StrongPC""".split()

# For each call, its arguments. A call that has several ways to be made has a list of them.
CALLS = {
    "AllDifferent": {
        "xs": h.bag(XS),
        "excepted": h.values([1])
        .also(single=lambda: 1)
        .never(bool=(lambda: False, "excepted="))
        .without("text", "empty_text"),
        "consistency": STRENGTH,
    },
    "AllEqual": {"xs": h.bag(XS)},
    "Among": {"xs": h.bag(XS), "values": h.values([1, 2])},
    "And": {"*conditions": h.terms(TESTS)},
    "ArgMax": {"xs": h.indexed(XS)},
    "ArgMin": {"xs": h.indexed(XS)},
    "Array": {"items": h.matrix([(X, 4), (5, Y)])},
    "AtLeast": {"n": h.expression(N), **counted()},
    "AtMost": {"n": h.integer(1), **counted()},
    "BinPacking": [
        {"bins": h.ordered(XS), "sizes": h.ordered([1, 2, 3]), "capacities": h.indexed([1, 5, 3])},
        {"bins": h.fixed(XS), "sizes": h.fixed([1, 2, 3]), "loads": h.indexed([N, 2, 3])},
    ],
    "Channel": {"x": h.expression(Z), "flags": h.indexed(TESTS)},
    "Circuit": [{"successors": h.indexed([X, Z, N]), "consistency": STRENGTH}, {"arcs": GRAPH}],
    "ConstructiveDisjunction": {"*conditions": h.terms(TESTS)},
    "CostRegular": {
        "xs": h.ordered(XS),
        "transitions": h.transitions([(*arc, place) for place, arc in enumerate(ARCS)]),
        "start": START,
        "accepting": h.states([0, 1]).without("used_up"),
        "cost": h.expression(N),
    },
    "Count": counted(),
    "Cumulative": {**tasks(demands=h.ordered([3, 1, 2]), capacity=h.integer(3)), "energy": h.flag(False)},
    "Decreasing": {"xs": h.ordered(XS), "strict": h.flag()},
    "Disjoint": {
        "sets": h.listing([SET, OTHER_SET]).also(set=lambda: {SET, OTHER_SET}, nested=lambda: [[SET], [OTHER_SET]]),
    },
    "Element": [
        {"items": h.listing([3, X, 1]).also(shuffled=lambda: {2: 1, 0: 3, 1: X}), "index": h.fixed(Y)},
        {"items": h.matrix([(X, 1), (3, 2)]), "index": h.ordered([Y, Z])},
    ],
    "Global": {
        "*arguments": h.listing(XS).without("set"),
        "again": h.listing([Y, N]).without("set"),
    },
    "GlobalCardinality": {
        "xs": h.bag(XS),
        "counts": h.fixed({2: N, 1: (1, 2)})
        .also(series=lambda: pd.Series({2: N, 1: [1, 2]}), range=lambda: {np.int64(2): N, 1: range(1, 3)})
        .never(
            list=(lambda: [1, 2], "as a dict"),
            float=(lambda: {2.5: 1}, "round it"),
            set=(lambda: {1: {0, 2}}, "pair"),
            repeated=(lambda: pd.Series([1, 2], index=[0, 0]), "repeats"),
        ),
        "closed": h.flag(),
        "consistency": STRENGTH,
    },
    "IfThenElse": {"condition": h.expression(TESTS[0]), "if_true": h.expression(Y), "if_false": h.integer(1)},
    "Increasing": {"xs": h.ordered(XS), "strict": h.flag()},
    "Inverse": {"xs": h.indexed(XS), "ys": h.indexed([N, 0, 1]), "consistency": STRENGTH},
    "Knapsack": {
        "xs": h.ordered(XS),
        "weights": h.ordered([3, 1, 2]),
        "profits": h.ordered([1, 2, 4]),
        "weight": h.pair(0, 5),
        "profit": h.pair(2, 6),
    },
    "Lex": {"xs": h.ordered([X, Y]), "ys": h.ordered([Z, N]), "strict": h.flag()},
    "LexChain": {"rows": h.matrix([(X, Y), (Z, N)]), "strict": h.flag()},
    "LexMatrix": {"matrix": h.matrix([(X, Y), (Z, N)]), "strict": h.flag()},
    "MDD": {"xs": h.ordered([X, Y]), "arcs": h.transitions([(0, 0, 1), (0, 2, 2), (1, 1, 3), (2, 0, 3)])},
    "Max": {"*items": h.bag(XS)},
    "Member": {"item": h.expression(N), "values": h.values([1, 2])},
    "Min": {"*items": h.bag(XS)},
    "NValues": {"xs": h.bag(XS)},
    "NoOverlap": [
        {**tasks(), "strict": h.flag()},
        {
            "starts": h.listing(INTERVALS[:2]),
            "families": h.fixed([1, 0]).also(array=lambda: np.array([1, 0]), function=lambda: lambda k: 1 - k),
            "first_setups": h.fixed([0, 2]).also(dict=lambda: {1: 2, 0: 0}, function=lambda: lambda family: 2 * family),
        },
        {
            "starts": h.listing(INTERVALS[:2]),
            "setups": h.fixed([[0, 1], [0, 0]])
            .also(
                array=lambda: np.array([[7, 1], [0, 7]]),
                function=lambda: lambda i, j: int(i < j),
                repeated_labels=lambda: pd.DataFrame([[0, 1], [0, 0]], index=["a", "a"], columns=["a", "a"]),
                by_pair=lambda: {(0, 1): 1, (1, 0): 0},
                nested=lambda: {0: {1: 1}, 1: {0: 0}},
                frame=lambda: pd.DataFrame([[1, 0], [0, 0]], index=["a", "b"], columns=["b", "a"]),
            )
            .never(
                small=(lambda: [[1]], "a row and a column"),
                negative=(lambda: [[0, -1], [0, 0]], "0 or more"),
                partial=(lambda: {(0, 1): 1}, "no entry"),
            ),
        },
    ],
    "Batches": {
        "tasks": h.listing(INTERVALS),
        "families": h.fixed(["a", "b", "a"]).also(
            function=lambda: lambda k: k % 2, series=lambda: pd.Series([5, 7, 5])
        ),
        "sizes": h.fixed([1, 2, 2]).also(array=lambda: np.array([1.0, 2, 2]), dict=lambda: {2: 2, 1: 2, 0: 1}),
        "capacity": h.integer(2).without("none"),
        "machines": h.integer(1).also(steps=lambda: ps.Steps({0: 1})),
    },
    "Alternative": {
        "task": h.fixed(INTERVALS[0]).never(list=(lambda: INTERVALS, "comes first")),
        "options": h.listing(INTERVALS[1:]),
    },
    "Span": {
        "task": h.fixed(INTERVALS[0]).never(variable=(lambda: X, "interval_var")),
        "parts": h.listing(INTERVALS[1:]),
    },
    "Reservoir": {
        "times": h.ordered(XS),
        "changes": h.ordered([2, -1, -2]),
        "low": h.integer(0),
        "high": h.expression(N),
        "present": h.ordered([1, TESTS[1], 1]).without("text", "dict_keys", "fromkeys", "keyed_by_item"),
        "initial": h.integer(1),
    },
    "Routes": {
        "arcs": GRAPH,
        "depot": h.fixed(0).never(unknown=(lambda: "home", "name the depot")),
        "vehicles": h.integer(1).without("none"),
        "demands": by_node([0, 1, 1]),
        "capacity": h.integer(2).without("none"),
        "travel": h.fixed([[0, 1, 1], [1, 0, 0], [1, 1, 0]]),
        "service": h.integer(0).without("list"),
        "windows": by_node([(0, 9), (0, 2), (1, 2)]),
        "times": by_node([0, Z, Z]),
    },
    "NoOverlap2D": {
        "xs": h.ordered(XS),
        "ys": h.ordered([N, 0, 1]),
        "widths": h.ordered([1, 2, 0]),
        "heights": h.ordered([2, 1, 3]),
        "present": h.fixed([1, TESTS[0], 1]),
        "strict": h.flag(),
    },
    "NotAllEqual": {"xs": h.bag(XS)},
    "Or": {"*conditions": h.terms(TESTS)},
    "Predicate": {"xs": h.ordered([X, Y]).without("set"), "function": h.function(operator.lt)},
    "Propagator": {"variables": h.ordered(XS).without("set")},
    "Regular": {
        "xs": h.ordered(XS),
        "transitions": h.transitions(ARCS),
        "start": START,
        "accepting": h.states([1]),
        "decompose": h.flag(),
    },
    "Regular.from_pattern": {
        "xs": h.ordered(XS),
        "pattern": h.fixed("0 . 1").never(list=(lambda: [0, 1], "a string")),
        "alphabet": h.values([1, 2]),
    },
    "Sequence": {
        "xs": h.ordered(XS),
        "values": h.values([1, 2]),
        "length": h.integer(2),
        "low": h.integer(1),
        "high": h.integer(1),
    },
    "Sort": {"xs": h.bag(XS), "ys": h.ordered([0, N, 2])},
    "SubCircuit": {"successors": h.indexed([X, Z, N]), "consistency": STRENGTH},
    "Sum": {"*items": h.terms([X, Y, -Z]).without("float")},
    "Table": {
        "xs": h.ordered([X, Y]),
        "rows": h.relation([(0, 1), (2, 0)]).also(
            items=lambda: {0: 1, 2: 0}.items(), records=lambda: [{5: 0, 6: 1}, {6: 0, 5: 2}]
        ),
        "forbidden": h.flag(),
    },
    "ValuePrecedence": {"xs": h.ordered(XS), "values": h.values([1, 2]).never(set=(lambda: {1, 8}, "no order"))},
    "Xor": {"*conditions": h.terms(TESTS)},
    # Levels
    **{name: level() for name in PLAIN_LEVELS},
    **{name: level(order=ORDER) for name in ("DirectionalAC", "FullLookahead", "PartialLookahead")},
    "AC": level(algorithm=h.choice("ac4")),
    "MaxRPC": level(light=h.flag()),
    **{name: level() for name in ("Backtracking", "GlobalConsistency", "PWIC")},
    "KWiseConsistency": level(k=h.integer(2)),
    "RelationalConsistency": level(i=h.integer(2), j=h.integer(3)),
    "MaxRPWC": level(algorithm=h.fixed(3).also(numpy=lambda: np.int64(3)).never(text=(lambda: "3", "1, 2 or 3"))),
    "SAC": level(algorithm=h.choice("sac1"), one_pass=h.flag(), bounds_only=h.flag()),
    # Search
    "Branching": {
        "xs": h.bag(XS),
        "function": h.function(lambda xs: None if xs[1].is_fixed else (1, "==", xs[1].max)),
    },
    "LNS": {"xs": h.bag(XS), "neighbourhood": h.choice("random"), "failures": h.integer(5)},
    "Restarts": {
        "policy": h.choice("luby"),
        "failures": h.integer(5),
        "growth": h.fixed(2).also(float=lambda: 2.0).never(text=(lambda: "2", "a number")),
        "nogoods": h.flag(False),
    },
    "Search": [
        {"xs": h.fixed(TURNED), "d_way": h.flag(), "backjumping": h.flag()},
        {
            "xs": h.bag([Y, Z, N]),
            "variable": h.choice("input-order"),
            "value": h.choice("max"),
            "last_conflict": h.flag(),
            "restarts": h.fixed(True).also(numpy=lambda: np.True_).never(text=(lambda: "no", "True, False")),
        },
        {"discrepancy": h.choice("limited")},
    ],
    # Methods
    "Expression.implies": {"other": h.terms(TESTS[:2])},
    "SetExpression": {
        "flags": h.fixed({1: TESTS[1], 0: TESTS[0]})
        .also(series=lambda: pd.Series(h.objects(TESTS[:2])))
        .never(set=(lambda: {1, 2}, "set_var"), float=(lambda: {2.5: 1}, "round it"), integer=(lambda: {1: X}, "0/1")),
        "name": h.fixed("s"),
    },
    "SetExpression.contains": {"item": h.integer(1)},
    "SetExpression.isdisjoint": {"other": SET_OPERAND},
    **{f"SetExpression.__{name}__": {"other": SET_OPERAND} for name in "or and sub xor le lt ge gt eq ne".split()},
    "Model.add": {"*constraints": h.terms(TESTS), "consistency": h.choice("sac"), "name": h.label()},
    "Model.add_soft": {
        "*constraints": h.terms([*TESTS, X == 2]),
        "weight": h.integer(2).also(float=lambda: 2.0, list=lambda: [2] * 4).never(short=(lambda: [2], "one each")),
        "name": h.label(),
        "per_unit": h.flag(),
    },
    "Model.interval_var": [
        {
            "start": h.fixed((1, 5)),
            "calendar": h.fixed(ps.Calendar([(0, 3), (5, 9)])).also(list=lambda: [(5, 9), (0, 3)]),
            "work": h.integer(2).without("list", "none"),
        },
        {
            "start": h.pair(1, 2).never(set=(lambda: {1, 2}, "no order")),
            "duration": h.integer(2).without("list", "none"),
            "end": h.pair(3, 9).without("set"),
            "present": h.fixed(TESTS[0]).never(number=(lambda: X, "not a constraint")),
            "name": h.label(),
        },
    ],
    "Vehicle": {
        "depot": h.fixed(0),
        "end": h.fixed(1),
        **{role: h.integer(2) for role in ("count", "fixed_cost", "distance_cost", "duration_cost")},
        **{role: h.integer(9).without("none", "list") for role in ("capacity", "max_distance")},
        "max_duration": h.integer(9).without("none", "list", "duration"),
        "window": h.fixed((1, 20)).also(array=lambda: np.array([1.0, 20.0])),
        "breaks": h.fixed([(2, 9, 1)]).also(single=lambda: (2, 9, 1)).never(pair=(lambda: [(2, 9)], "duration")),
        "name": h.label(),
    },
    "Model.fleet": {
        "vehicles": h.fixed([VAN]).also(single=lambda: VAN, dict=lambda: {"van": VAN}),
        "stops": h.fixed([1, 2]).also(range=lambda: range(1, 3), set=lambda: {2, 1}, array=lambda: np.array([1, 2])),
        **dict.fromkeys(("distance", "travel"), h.fixed([[0, 1, 1], [1, 0, 0], [1, 1, 0]])),
        **dict.fromkeys(("service", "lateness", "prizes"), by_stop([0, 1, 2]).without("single")),
        **dict.fromkeys(("demands", "pickups"), by_stop([0, 1, 2])),
        "windows": by_stop([(0, 9), (0, 2), (1, 2)]),
        "pairs": h.fixed({(1, 2): 1}).also(series=lambda: pd.Series({(1, 2): 1})),
        "coordinates": h.fixed([(0, 0), (1, 2), (3, 1)]).never(short=(lambda: [(0, 0)], "no \\(x, y\\)")),
        "allowed": h.fixed({1: [0]}).also(itself=lambda: {1: VAN}, name=lambda: {1: "van"}),
        "name": h.label(),
    },
    "Model.bool_var": {"name": h.label()},
    "Model.bool_vars": [{"shape": SHAPE, "name": h.label()}, {"keys": KEYS, "name": h.label()}],
    "Model.int_var": [{**BOUNDS, "name": h.label()}, {"values": h.values([1, 2])}],
    "Model.int_vars": [
        {
            "shape": SHAPE,
            **{role: slot.also(list=lambda slot=slot: [slot.plain] * 3) for role, slot in BOUNDS.items()},
            "name": h.label(),
        },
        {
            "keys": KEYS,
            "lb": h.fixed(0),
            "ub": h.fixed([1, 2])
            .also(dict=lambda: {"c": 9, "b": 2, "a": 1}, series=lambda: pd.Series({"b": 2, "a": 1}))
            .never(
                short=(lambda: [1], "2 keys"), partial=(lambda: {"a": 1}, "no entry"), low=(lambda: [1, -1], "at 'b'")
            ),
        },
        {"shape": h.fixed(2).also(range=lambda: range(2)), "values": h.values([1, 2])},
    ],
    "Model.set_var": {"universe": UNIVERSE, "name": h.label(), "required": h.values([2])},
    "Model.set_vars": {"count": h.integer(2), "universe": UNIVERSE, "name": h.label()},
    "Model.maximize": GOALS,
    "Model.minimize": GOALS,
    "Model.remove": {
        "*constraints": h.listing(TESTS[:2]).also(
            set=lambda: set(TESTS[:2]), names=lambda: ["0", "1"], by_name=lambda: {"0": 5, "1": 5}
        )
    },
    "Model.compare": {
        "levels": h.listing(["fc"])
        .without("dict", "mapping")
        .also(set=lambda: {"fc"}, text=lambda: "fc", keys=lambda: {"fc": 1})
    },
    "Model.keep": {
        "plan": h.fixed(PLAN).also(saved=PLAN.to_dict).never(dict=(lambda: {X: 1}, "to_dict")),
        "over": h.fixed([X, Y]).also(dict=lambda: {"a": X, "b": Y}, array=lambda: ps.Array([X, Y])),
        "weight": h.fixed(2).also(numpy=lambda: np.int64(2)).never(zero=(lambda: 0, "1 or more")),
        "name": h.label(),
    },
    "Model.explain": {
        "by": h.choice("name"),
        "time_limit": h.fixed(60).never(text=(lambda: "60", "seconds")),
        "assumptions": h.terms([X < Y, Y < X]).without("weighted"),
        "consistency": h.choice("model"),
        "stop": h.fixed(None).never(bool=(lambda: True, "Event")),
    },
    "Model.solve": [
        {
            "on_solution": h.function(bool),
            "time_limit": h.fixed(60).also(float=lambda: np.float64(60)).never(bool=(lambda: False, "leave it out")),
            "stall_limit": h.fixed(60).also(float=lambda: np.float64(60)).never(text=(lambda: "60", "seconds")),
            "gap": h.fixed(0).also(float=lambda: np.float64(0)).never(text=(lambda: "1%", "such as 0.01")),
            "log": h.fixed(None).also(off=lambda: False).never(text=(lambda: "out.log", "stream")),
            "absolute_gap": h.fixed(0).also(float=lambda: np.float64(0)).never(text=(lambda: "1", "an amount")),
            "work_limit": h.fixed(10**9).also(float=lambda: 1e9).never(negative=(lambda: -1, "0")),
            "node_limit": h.limit(100),
            "failure_limit": h.limit(100),
            "solution_limit": h.limit(2),
            "workers": h.limit(1),
            "seed": h.integer(3).without("none"),
            "stop": h.fixed(None).never(bool=(lambda: True, "Event")),
            "executor": h.fixed(None).never(number=(lambda: 2, "ProcessPoolExecutor")),
            "monitor": h.fixed(None).never(function=(lambda: print, r"ps\.Monitor")),
            "report": h.fixed(None).never(bool=(lambda: True, "path")),
            "lns": h.fixed(None).never(bool=(lambda: True, r"ps\.LNS")),
            "consistency": h.choice("model"),
            "check": h.flag(),
            "learn": h.flag(),
            "profile": h.flag(),
            "progress": h.flag(False),
            "search": h.listing([ps.Search([Z], value="max"), ps.Search([Z, X])]),
            "assumptions": h.terms([X == 2, ~TESTS[1]])
            .without("weighted")
            .also(values=lambda: {X: 2, TESTS[1]: False}),
        },
        {
            "hints": h.listing([(X, 2), (Y, 1)])
            .without("dict", "mapping", "series", "labelled_series")
            .also(
                set=lambda: {(X, 2), (Y, 1)},
                by_variable=lambda: {X: np.int64(2), Y: True},
                items=lambda: {X: 2, Y: 1}.items(),
                lists=lambda: [([X, Y], range(2, 0, -1))],
                dicts=lambda: [({"a": X, "b": Y}, {"b": 1, "a": 2})],
                two_series=lambda: [(pd.Series({"a": X, "b": Y}), pd.Series({"b": 1, "a": 2}))],
                by_index=lambda: pd.Series([2, 1], index=h.objects([X, Y])),
            )
            .never(
                names=(lambda: {"x": 2}, "as {x: 3}"),
                bare=(lambda: (XS, [2, 1, 0]), r"hints=\[\(xs, values\)\]"),
                float=(lambda: {X: 2.5}, "round it"),
                unordered=(lambda: [({X, Y}, [2, 1])], "no order"),
            )
        },
    ],
    "Domains.why": {"x": h.fixed(X).never(list=(lambda: XS, "one variable")), "value": h.integer(0)},
}
# These take the options of `solve`, through the same checks.
SEARCHES = "count improving_solutions optimal_solutions pareto_front propagate solutions".split()
CALLS |= {f"Model.{name}": {"assumptions": h.terms(TESTS).without("weighted")} for name in SEARCHES}

# Bases that no user calls, what a solve gives back, and calls that take no collection, number or flag.
WITHOUT_HABITS = """ANY Backjump Cause Change ComparedLevel Constraint ConstraintView Contradiction Decision Domain
Domains Event Explanation Expression FormatError LevelComparison LevelStats Model Model.copy ModelError Monitor Priority
Profile ProfileRow PropagatorError RangeError Result SetBounds SizeError Solution Statement Stats Status
MethodStats UnsupportedError
Variable VariableView WorkerError __version__ dual_encoding hidden_variable_encoding read write""".split()
# It reads its variables as `Propagator` does, and needs a compiler.
WITHOUT_HABITS += ["Compiled"]
# These have test files of their own.
WITHOUT_HABITS += [
    "Calendar",
    "Steps",
    "Timeline",
    "Fleet",
    "Tour",
    "Gantt",
    "Interval",
    "Labelled",
    "Model.gantt",
    "Model.diverse_solutions",
    "Model.relax",
    "Model.solve_async",
    "Placement",
]
WITHOUT_HABITS += """Diagram Model.compile Model.structure Structure adaptive_consistency ij_consistency minimal_network
random_binary_network random_network strong_k_consistency tree_clustering""".split()


def ways_of(name):
    return CALLS[name] if isinstance(CALLS[name], list) else [CALLS[name]]


@pytest.mark.checklist
def test_every_public_name_is_listed():
    methods = [
        f"{owner.__name__}.{name}"
        for owner in (ps.Model, ps.SetExpression, ps.Domains)
        for name, each in vars(owner).items()
        if inspect.isfunction(each) and not name.startswith("_")
    ]
    missing = {*ps.__all__, *methods} - {*CALLS, *WITHOUT_HABITS}
    assert not missing, f"give {sorted(missing)} a row in CALLS"


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.checklist
def test_every_argument_is_listed(name):
    parameters = inspect.signature(operator.attrgetter(name)(ps)).parameters.values()
    wanted = {each.name for each in parameters if each.kind != each.VAR_KEYWORD} - {"self", "layout", "rest"}
    if name == "Model.solve":
        wanted |= set(Keywords.__annotations__)
    assert not wanted - {role.lstrip("*") for way in ways_of(name) for role in way}


def target(name, m):
    """What to call, on a model that is ready for it."""
    owner, _, method = name.partition(".")
    if owner == "Model":
        if method == "remove":
            for place, test in enumerate(TESTS):
                m.add(test, name=str(place))
        if method in SEARCHES:
            m.maximize(X + Y)
        return getattr(m, method)
    if owner == "Domains":
        return getattr(m.propagate(assumptions=X > 0), method)
    if method and owner != "Regular":
        return getattr(SET if owner == "SetExpression" else TESTS[2], method)
    return {"Global": Rising, "Propagator": Below}.get(name) or operator.attrgetter(name)(ps)


def meaning(m, made):
    """What came of a call, in a form that compares."""
    read = operator.itemgetter([*XS, N])
    match made:
        case ps.Search() | ps.Branching():
            return list(map(read, m.solutions(search=made, solution_limit=20)))
        case ps.LNS():
            return [x.name for x in made.xs], made.neighbourhood, made.failures
        case ps.Solution():
            return read(made)
        case ps.Domains():
            return repr(made)
        case ps.Explanation():
            return set(map(repr, made.constraints))
        case ps.LevelComparison():
            return [(row.level, row.nodes) for row in made]
        case Iterator():
            return sorted(map(read, made))
        case int() | ps.Restarts() | ps.Vehicle():
            return made
        case ps.Cause():
            return repr(made)
        case ps.Fleet():
            return made._rules.region
        case ps.Interval():
            return [(x.name, x.ranges) for x in m.variables], m.count()
        case None if m.objective is not None or state_of(m).soft:
            return m.solve().penalty, m.solve().objectives
        case _ if len(m.variables) > len(BASE.variables):
            return np.shape(made), [(x.name, x.ranges) for x in m.variables]
        case ps.Array():
            return repr(made)
        case ps.SetExpression():
            m.add(ps.Sum(2**value * flag for value, flag in made.flags.items()) % 4 == N)
        case ps.Expression() if not made.is_boolean:
            m.add(made == N)
        case ps.Expression() | ps.Propagator():
            m.add(made)
    solutions = sorted(map(read, m.solutions(consistency="model")))
    assert 0 < len(solutions) < 108, "the case should tell one model from another"
    return solutions


def call(name, m, arguments):
    roles = list(arguments)
    unnamed = max((place + 1 for place, role in enumerate(roles) if role.startswith("*")), default=0)
    given = list(arguments.values())
    return target(name, m)(*given[:unnamed], **dict(zip(roles[unnamed:], given[unnamed:], strict=True)))


def outcome(name, arguments):
    m = BASE.copy()
    return meaning(m, call(name, m, arguments))


def is_named(name, role, message):
    """Operands, and items that are given one after another, have no name that the user knows."""
    return role.startswith("*") or "Expression." in name or name == "Global" or re.search(rf"\b{role}\b", message)


@pytest.mark.parametrize(
    ("name", "way", "role"),
    [pytest.param(name, way, role, id=f"{name}-{role}") for name in CALLS for way in ways_of(name) for role in way],
)
def test_a_habit_gives_the_same_model_or_says_what_to_write(name, way, role):
    plain = {each: slot.plain for each, slot in way.items()}
    expected, wrong = outcome(name, plain), {}
    for habit, (form, words) in (
        {key: (form, None) for key, form in way[role].same.items()} | way[role].refused
    ).items():
        try:
            if outcome(name, plain | {role: form()}) != expected or words:
                wrong[habit] = "accepted" if words else "another meaning"
        except (TypeError, ps.ModelError) as error:
            if not (words and re.search(words, str(error)) and is_named(name, role, str(error))):
                wrong[habit] = str(error)
    assert not wrong


STRANGE = ["text", np.nan, -2.5, object(), [object()], [["text"]], {"key": object()}, np.timedelta64(2, "h"), X * 0.5]


@pytest.mark.parametrize(
    ("name", "way", "role"),
    [pytest.param(name, way, role, id=f"{name}-{role}") for name in CALLS for way in ways_of(name) for role in way],
)
def test_a_strange_argument_is_taken_or_refused_by_name(name, way, role):
    plain, wrong = {each: slot.plain for each, slot in way.items()}, {}
    for value in STRANGE if role != "report" else ():
        try:
            call(name, BASE.copy(), plain | {role: value})
        except (TypeError, ps.ModelError) as error:
            wrong |= {} if is_named(name, role, str(error)) else {repr(value): str(error)}
    assert not wrong
