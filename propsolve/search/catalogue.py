"""The one list of methods. Each has its name, and its class in `methods/`, which is imported only when it is needed."""

from __future__ import annotations

from importlib import import_module

from propsolve.search.method import Method

SEARCH = "search"

# Any call may have these.
REQUESTED = {
    "learning": "learning.Learning",
    SEARCH: "depth_first.TreeSearch",
    "lns": "lns.RequestedNeighbourhoods",
}
# Only the default search has the rest. Where several are due, they run in this order. These need no store:
ON_SCHEDULES = {
    "dispatching": "dispatching.Dispatching",
    "tabu search": "tabu_search.Tabu",
    "list annealing": "list_annealing.Annealer",
}
ON_TOURS = {"ruin and recreate": "routing.Rerouting"}
ON_ROWS = {"rows": "row_search.RowSearch"}
DEFAULT = (
    ON_SCHEDULES
    | ON_TOURS
    | ON_ROWS
    | {
        "first solution": "first_solution.FirstSolution",
        "symmetry": "symmetry.Symmetry",
        "local search": "local_search.LocalSearch",
        "neighbourhood": "neighbourhoods.PlainNeighbourhoods",
        "neighbourhood with learning": "neighbourhoods.LearningNeighbourhoods",
        "relaxation": "branch_and_bound.BranchAndBound",
        "probing": "probing.Probing",
        "cores": "cores.Cores",
    }
)


def method_class(name: str) -> type[Method]:
    module, _, kind = (REQUESTED | DEFAULT)[name].partition(".")
    return getattr(import_module(f"propsolve.search.methods.{module}"), kind)
