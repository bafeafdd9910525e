"""propsolve: a finite-domain constraint solver. This is the only import that a user needs."""

from propsolve.support import shadowing, startup  # isort: skip

shadowing.refuse_impostors()
_imports = startup.importing()

from importlib import import_module
from typing import TYPE_CHECKING

from globals.strong.network import ConstraintView, VariableView
from propcore.errors import Contradiction
from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.batches import Batches
from propsolve.constraints.calendars.calendar import Calendar
from propsolve.constraints.calendars.steps import Steps
from propsolve.constraints.counting import (
    AllEqual,
    Among,
    AtLeast,
    AtMost,
    Count,
    GlobalCardinality,
    NotAllEqual,
    NValues,
    Sequence,
)
from propsolve.constraints.custom import Compiled, Event, Global, Priority, Propagator
from propsolve.constraints.fleet.vehicles import Tour, Vehicle
from propsolve.constraints.languages import MDD, CostRegular, Regular
from propsolve.constraints.linking import ArgMax, ArgMin, Channel, Inverse, Sort, Xor
from propsolve.constraints.ordering import Decreasing, Increasing, Lex, LexChain, LexMatrix, ValuePrecedence
from propsolve.constraints.packing import BinPacking, Knapsack
from propsolve.constraints.routing import Circuit, Routes, SubCircuit
from propsolve.constraints.scheduling import Cumulative, NoOverlap, NoOverlap2D, Reservoir
from propsolve.constraints.tables import ANY, Predicate, Table
from propsolve.constraints.tasks import Alternative, Span
from propsolve.encodings import dual_encoding, hidden_variable_encoding
from propsolve.errors import (
    FormatError,
    ModelError,
    PropagatorError,
    RangeError,
    SizeError,
    UnsupportedError,
    WorkerError,
)
from propsolve.expressions.arithmetic import IfThenElse, Max, Min, Sum
from propsolve.expressions.arrays import Array
from propsolve.expressions.base import Constraint, Expression, Variable
from propsolve.expressions.element import Element
from propsolve.expressions.intervals import Interval, Placement
from propsolve.expressions.labelled import Labelled
from propsolve.expressions.logic import And, ConstructiveDisjunction, Member, Or
from propsolve.expressions.sets import Disjoint, SetExpression
from propsolve.formats import read
from propsolve.formats.saving import write
from propsolve.levels.ac import AC
from propsolve.levels.backtracking import Backtracking
from propsolve.levels.base import StrongConsistency
from propsolve.levels.bounds import BoundsD, BoundsZ, RangeConsistency
from propsolve.levels.directional import DirectionalAC
from propsolve.levels.forward_checking import ForwardChecking
from propsolve.levels.global_consistency import GlobalConsistency
from propsolve.levels.lookahead import FullLookahead, PartialLookahead
from propsolve.levels.max_rpc import MaxRPC
from propsolve.levels.max_rpwc import MaxRPWC
from propsolve.levels.nic import NIC
from propsolve.levels.pic import PIC
from propsolve.levels.pwc import PairwiseConsistency
from propsolve.levels.pwic import PWIC
from propsolve.levels.relational import KWiseConsistency, RelationalConsistency
from propsolve.levels.rpc import RPC
from propsolve.levels.rpic import RPIC
from propsolve.levels.rpwc import RPWC
from propsolve.levels.sac import SAC
from propsolve.levels.strong_pc import StrongPC
from propsolve.model import Model
from propsolve.problem.fleet import Fleet
from propsolve.problem.solution import Solution
from propsolve.problem.statements import Statement
from propsolve.search.plans import LNS, Branching, Restarts, Search
from propsolve.solving.cause import Cause
from propsolve.solving.comparison import ComparedLevel, LevelComparison
from propsolve.solving.domains import Domain, Domains, SetBounds
from propsolve.solving.explanation import Explanation
from propsolve.solving.profile import Backjump, Profile, ProfileRow
from propsolve.solving.results import LevelStats, MethodStats, Result, Stats, Status
from propsolve.support import calls, foreign
from propsolve.support.timeline import Timeline
from propsolve.version import __version__
from propsolve.watching.gantt.chart import Gantt
from propsolve.watching.monitor import Change, Decision, Monitor

__all__ = [
    "AC",
    "ANY",
    "LNS",
    "MDD",
    "NIC",
    "PIC",
    "PWIC",
    "RPC",
    "RPIC",
    "RPWC",
    "SAC",
    "AllDifferent",
    "AllEqual",
    "Alternative",
    "Among",
    "And",
    "ArgMax",
    "ArgMin",
    "Array",
    "AtLeast",
    "AtMost",
    "Backjump",
    "Backtracking",
    "Batches",
    "BinPacking",
    "BoundsD",
    "BoundsZ",
    "Branching",
    "Calendar",
    "Cause",
    "Change",
    "Channel",
    "Circuit",
    "ComparedLevel",
    "Compiled",
    "Constraint",
    "ConstraintView",
    "ConstructiveDisjunction",
    "Contradiction",
    "CostRegular",
    "Count",
    "Cumulative",
    "Decision",
    "Decreasing",
    "Diagram",
    "DirectionalAC",
    "Disjoint",
    "Domain",
    "Domains",
    "Element",
    "Event",
    "Explanation",
    "Expression",
    "Fleet",
    "FormatError",
    "ForwardChecking",
    "FullLookahead",
    "Gantt",
    "Global",
    "GlobalCardinality",
    "GlobalConsistency",
    "IfThenElse",
    "Increasing",
    "Interval",
    "Inverse",
    "KWiseConsistency",
    "Knapsack",
    "Labelled",
    "LevelComparison",
    "LevelStats",
    "Lex",
    "LexChain",
    "LexMatrix",
    "Max",
    "MaxRPC",
    "MaxRPWC",
    "Member",
    "MethodStats",
    "Min",
    "Model",
    "ModelError",
    "Monitor",
    "NValues",
    "NoOverlap",
    "NoOverlap2D",
    "NotAllEqual",
    "Or",
    "PairwiseConsistency",
    "PartialLookahead",
    "Placement",
    "Predicate",
    "Priority",
    "Profile",
    "ProfileRow",
    "Propagator",
    "PropagatorError",
    "RangeConsistency",
    "RangeError",
    "Regular",
    "RelationalConsistency",
    "Reservoir",
    "Restarts",
    "Result",
    "Routes",
    "Search",
    "Sequence",
    "SetBounds",
    "SetExpression",
    "SizeError",
    "Solution",
    "Sort",
    "Span",
    "Statement",
    "Stats",
    "Status",
    "Steps",
    "StrongConsistency",
    "StrongPC",
    "Structure",
    "SubCircuit",
    "Sum",
    "Table",
    "Timeline",
    "Tour",
    "UnsupportedError",
    "ValuePrecedence",
    "Variable",
    "VariableView",
    "Vehicle",
    "WorkerError",
    "Xor",
    "__version__",
    "adaptive_consistency",
    "dual_encoding",
    "hidden_variable_encoding",
    "ij_consistency",
    "minimal_network",
    "random_binary_network",
    "random_network",
    "read",
    "strong_k_consistency",
    "tree_clustering",
    "write",
]

# Users never call the first three, and every node of a model does.
calls.advise_constructors(
    each
    for each in map(globals().get, __all__)
    if each not in (Expression, Constraint, Variable)
    and isinstance(each, type)
    and issubclass(each, Expression | Propagator | Search | Branching | Restarts | LNS)
)

_imports.close()

if TYPE_CHECKING:
    from propsolve.closures import (
        adaptive_consistency,
        ij_consistency,
        minimal_network,
        strong_k_consistency,
        tree_clustering,
    )
    from propsolve.generators import random_binary_network, random_network
    from propsolve.solving.structure.diagram import Diagram
    from propsolve.solving.structure.measures import Structure
else:
    # Few programs use these, so their modules are imported on demand.
    _MODULES = {
        "Diagram": "solving.structure.diagram",
        "Structure": "solving.structure.measures",
        **dict.fromkeys(["random_binary_network", "random_network"], "generators"),
        **dict.fromkeys(
            ["adaptive_consistency", "ij_consistency", "minimal_network", "strong_k_consistency", "tree_clustering"],
            "closures",
        ),
    }

    def __dir__() -> list[str]:
        return sorted([*globals(), *_MODULES])

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return getattr(import_module(f"propsolve.{_MODULES[name]}"), name)
        raise AttributeError(
            f"module 'propsolve' has no attribute {name!r}{foreign.advice(name, foreign.OF_THE_PACKAGE)}"
        )
