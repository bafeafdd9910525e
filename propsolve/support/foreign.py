"""What to write for the calls of CP-SAT, which those who come from it try first. docs/cp-sat.md has the whole table."""

from __future__ import annotations

from collections.abc import Mapping

ENFORCEMENT = "m.add(b.implies(constraint)), or m.add((a & b).implies(constraint)) for several conditions"
INTERVAL = "m.interval_var(start=start, duration=size, end=end)"
OPTIONAL_INTERVAL = "m.interval_var(start=start, duration=size, present=b)"

# The keys are in lower case and have no underscores, so that `NewIntVar` is found as well as `new_int_var`.
OF_MODELS = {
    "newintvar": "m.int_var(lb, ub, name)",
    "newboolvar": "m.bool_var(name)",
    "newintvarfromdomain": "m.int_var(values=[1, 3, 5])",
    "newconstant": "the integer itself",
    "newintvarseries": "m.int_vars(keys=index, lb=0, ub=9)",
    "newboolvarseries": "m.bool_vars(keys=index)",
    "newintervalvar": INTERVAL,
    "newfixedsizeintervalvar": "m.interval_var(start=start, duration=size)",
    "newoptionalintervalvar": OPTIONAL_INTERVAL,
    "newoptionalfixedsizeintervalvar": OPTIONAL_INTERVAL,
    **dict.fromkeys(
        [f"new{kind}intervalvarseries" for kind in ("", "fixedsize", "optional", "optionalfixedsize")],
        "{key: m.interval_var(start=starts[key], duration=sizes[key]) for key in index}",
    ),
    "add": "m.add(constraint)",
    "addlinearconstraint": "m.add(lb <= total, total <= ub)",
    "addlinearexpressionindomain": "m.add(ps.Member(total, values))",
    "addalldifferent": "m.add(ps.AllDifferent(xs))",
    "addelement": "m.add(ps.Element(items, index) == target)",
    "addcircuit": "m.add(ps.Circuit(arcs=arcs))",
    "addmultiplecircuit": "m.add(ps.Routes(arcs))",
    "addallowedassignments": "m.add(ps.Table(xs, rows))",
    "addforbiddenassignments": "m.add(ps.Table(xs, rows, forbidden=True))",
    "addautomaton": "m.add(ps.Regular(xs, transitions, start, accepting))",
    "addinverse": "m.add(ps.Inverse(xs, ys))",
    "addreservoirconstraint": "m.add(ps.Reservoir(times, changes, low, high))",
    "addreservoirconstraintwithactive": "m.add(ps.Reservoir(times, changes, low, high, present=flags))",
    "addmapdomain": "m.add(flag == (x == value) for value, flag in enumerate(flags))",
    "addimplication": "m.add(a.implies(b))",
    "addboolor": "m.add(ps.Or(literals))",
    "addatleastone": "m.add(ps.Or(literals))",
    "addatmostone": "m.add(ps.Sum(literals) <= 1)",
    "addexactlyone": "m.add(ps.Sum(literals) == 1)",
    "addbooland": "m.add(ps.And(literals))",
    "addboolxor": "m.add(ps.Xor(literals))",
    "addminequality": "m.add(target == ps.Min(xs))",
    "addmaxequality": "m.add(target == ps.Max(xs))",
    "addabsequality": "m.add(target == abs(x))",
    "adddivisionequality": "m.add(target == x // y), which rounds down and not towards zero",
    "addmoduloequality": "m.add(target == x % y), which has the sign of y and not of x",
    "addmultiplicationequality": "m.add(target == x * y)",
    "addnooverlap": "m.add(ps.NoOverlap(intervals, strict=True)); strict matters only for a duration of 0",
    "addnooverlap2d": "m.add(ps.NoOverlap2D(x_intervals, y_intervals, strict=True))",
    "addcumulative": "m.add(ps.Cumulative(intervals, demands, capacity))",
    "adddecisionstrategy": 'm.solve(search=ps.Search(xs, "dom", "min"))',
    "addhint": "m.solve(hints={x: 3})",
    "addassumption": "m.solve(assumptions=[b])",
    "addassumptions": "m.solve(assumptions=literals)",
    "minimize": "m.minimize(objective)",
    "maximize": "m.maximize(objective)",
    "clone": "m.copy()",
}
OF_INTERVALS = {"startexpr": "task.start", "sizeexpr": "task.duration", "size": "task.duration", "endexpr": "task.end"}
OF_RESULTS = {
    "objectivevalue": "result.objective",
    "bestobjectivebound": "result.bound",
    "booleanvalue": "result[b]",
    "booleanvalues": "result[flags]",
    "statusname": "result.status",
    "walltime": "result.stats.seconds",
    "numconflicts": "result.stats.failures",
    "numbranches": "result.stats.nodes",
    "responsestats": "result.stats",
}
OF_THE_PACKAGE = {
    "cpmodel": "ps.Model()",
    "cpsolver": "result = m.solve(time_limit=10), which needs no solver object",
    "cpsolversolutioncallback": "m.solve(on_solution=function), or loop over m.solutions()",
    "linearexpr": "ps.Sum(terms), or xs @ weights",
    "optimal": 'result.status == "optimal"',
    "feasible": 'result.status == "feasible"',
    "infeasible": 'result.status == "unsatisfiable"',
}


def advice(name: str, table: Mapping[str, str]) -> str:
    """What to add to the message about an attribute that does not exist."""
    found = None if name.startswith("_") else table.get(name.lower().replace("_", ""))
    return f": write {found}" if found else ""
