"""Every number by which the default search is tuned.

*Work* is in the clock's units, of a few nanoseconds each. A *share* is a method's work over that of the main searches,
which are depth-first search and learning. A *price* is the work that a method must be owed before it gets a turn.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from attrs import evolve, frozen


@frozen(kw_only=True)
class Tuning:
    # The names of methods, and of neighbourhoods as "neighbourhood (kind)", that are not to run.
    off: frozenset[str] = frozenset()

    # The scheduler

    # The other methods are not even imported before so much work has been done. With a `head_start`, they are owed
    # their shares of that work before the main searches begin.
    start_work: int = 3_000_000
    head_start: int = 0
    price: int = 500_000
    share: float = 1 / 8
    least_share: float = 1 / 64
    most_share: float = 4.0
    # A turn takes at most this part of all the work so far, so that shares keep up with events.
    longest_turn: float = 1 / 12
    # A method that raises the bound gets more work if, at its recent pace, as much work again would close
    # `closing_pace` of the gap. Its pace is measured over the last `recent_part` of its work.
    closing_pace: float = 0.5
    recent_part: float = 0.4
    # The members of a portfolio take these in turn: some methods, and the share that they get whatever they achieve.
    favoured: tuple[tuple[tuple[str, ...], float], ...] = (
        ((), 0),
        (
            (
                "tabu search",
                "list annealing",
                "ruin and recreate",
                "local search",
                "neighbourhood",
                "neighbourhood with learning",
            ),
            0.4,
        ),
        (("relaxation",), 2),
        (("cores",), 2),
    )
    # A main search pauses this often, so that bounds go out and news comes in.
    pause_work: int = 2_000_000
    # Checking a solution takes so much work for each place in a scope. Below `unpaced_size` places it is negligible.
    check_work: int = 4000
    unpaced_size: int = 1000

    # Until there is a solution, a search without the objective gets this share of the work of all the other methods.
    first_solution_share: float = 1.2

    # Symmetry

    # The share for finding symmetries, and the most work that refinement may take.
    detection_share: float = 1 / 2
    detection_work: int = 200_000_000
    # In binary digits of the number of solutions that are alike: the least for a second search, and those for a share
    # of 1.
    least_bits: float = 2.0
    even_bits: float = 8.0
    most_symmetry_share: float = 3.0
    # Substitutable values count only if they make up this part of the digits of all the domains.
    substituted_part: float = 0.1
    # The methods that the second search has beside the main ones.
    proving: tuple[str, ...] = ("relaxation", "probing", "cores")

    # Depth-first search

    restart_failures: int = 100
    restart_growth: float = 1.5
    # The work that a run may always take. Beyond that, it ends once it has taken as much as all before it.
    least_run: int = 10_000_000
    # Under the value choice "best", a larger domain is halved where one of its values has just failed.
    widest: int = 1024
    # The failures that may be spent on a first solution that agrees with the hints.
    hint_failures: int = 10_000
    interleaved_subtrees: int = 8

    # Learning

    luby_unit: int = 100
    # Its price is the larger of the first, and of the second for each variable and each propagator.
    learning_price: int = 1_000_000
    learning_item_price: int = 400
    # The main searches get equal work where the depth of a depth-first failure is this part of a clause's glue.
    even_depth: float = 0.45
    # Its share falls by up to `involved_penalty` times once its clauses involve over this part of the decisions.
    involved_part: float = 0.75
    involved_penalty: float = 12.0
    learning_shares: tuple[float, float] = 1 / 6, 6.0
    # It has the least of those while automatic levels have spared depth-first search so many times its work.
    paying_levels: float = 2.0
    # The range of the factor that favours the main search which has lately improved the objective faster.
    improvement_biases: tuple[float, float] = 1 / 8, 4.0
    # Its share on clauses alone, where depth-first search has no stronger filter to offer.
    clause_share: float = 50.0

    # Neighbourhoods

    lns_share: float = 4.0
    neighbourhood_share: float = 1 / 2
    least_neighbourhood_share: float = 1 / 32
    neighbourhood_failures: int = 50
    learning_neighbourhood_failures: int = 100
    # The part of the variables that is freed at first and at least. It changes by the first of the `freed_growths` at
    # the start, and by ever less, down to the second.
    first_freed: float = 0.2
    least_freed: float = 0.001
    freed_growths: tuple[float, float] = 1.6, 1.06
    # This part of the work goes to all kinds alike, and the rest by what each has gained, which fades by `memory`.
    even_part: float = 0.3
    memory: float = 0.9
    # How many axes of arrays, and how many of the first arrays, get a kind of their own.
    most_axes: int = 3
    most_arrays: int = 2
    # On a shared resource, a task is kept before at most this many of those that come next.
    most_successors: int = 12

    # Local search

    # The price of building a second model, as local search and the relaxation do, before its size is counted.
    building_price: int = 2_000_000
    local_search_share: float = 1 / 4
    # Once it has found a solution, it keeps `far_share` while the gap is over `wide_gap`, since no proof is in sight.
    far_share: float = 1 / 2
    wide_gap: float = 0.25
    # A turn is one cooling, of at least this part of its work so far. Only a slow one gets to the best solutions.
    cooling_part: float = 1 / 4
    # The parts of the uphill moves that are taken at the start of a turn, in this order.
    uphill_rates: tuple[float, ...] = (0.1, 0.01, 0.03, 0.3)
    # The failures for completing what a method proposes.
    completion_failures: int = 30

    # Rows

    # With so many variables, the search on rows starts before the store is built. That will cost about `item_price` for
    # each variable and constraint.
    early_variables: int = 800
    item_price: int = 4000
    # Its first share and its greatest.
    row_shares: tuple[float, float] = 1 / 4, 16.0
    # The store is built once three rounds in a row have each gained less than this part of the cost.
    slight_gain: float = 0.001
    # The part of the nodes of the graph that must each lie in one row.
    least_owned: float = 0.4
    # Diagrams hold the rules that spread over fewer cells than the first of these for which they are quick to build:
    # within so much work, and so much more for each node of the graph. Each further attempt gets half as much.
    spreads: tuple[int, ...] = (8, 6, 4, 2, 1)
    diagram_work: tuple[int, int] = 20_000_000, 2000
    # How often the rules that run Python are asked, in all, to guess the patterns that they forbid.
    pattern_questions: int = 30_000
    # The sweeps of the first full round, by how much each has more than the last, and its first and last leeway.
    first_sweeps: int = 12
    sweep_growth: float = 1.6
    leeways: tuple[float, float] = 0.002, 0.3

    # Whole schedules and tours

    # With so many tasks or stops, these methods start before the store is built. They are then owed their shares of
    # what that will cost: for each task, for each flag of an arc, and for each pair of stops that has none.
    early_tasks: int = 150
    early_stops: int = 40
    task_price: int = 4000
    arc_price: int = 3000
    pair_price: int = 1500
    # Making a solution of a plan takes so much work for each variable of the model, which a turn must outweigh.
    proposal_price: int = 1500
    # The share for so many tasks or stops is 1, and it grows with their square. A method keeps it while it still
    # improves.
    even_tasks: int = 60
    even_stops: int = 20
    planning_shares: tuple[float, float] = 1 / 4, 24.0
    # Once it has gone this many times as long without a gain as it took to its last, its share fades with each turn.
    stall_factor: float = 2.0
    fading: float = 0.7
    faded_part: float = 1 / 6
    # List annealing gets this part of the share where the tabu search knows the whole model.
    beside_tabu: float = 1 / 64
    # The tabu search returns to the best plan after so many steps without a better one, for each task.
    tabu_patience: int = 100
    # A shop of over twice so many tasks is searched in windows of them, each until so many steps have not improved it.
    window_tasks: int = 1500
    window_patience: int = 500
    # The work of the first cooling, for each task; by how much each is longer than the last; and the parts of the
    # uphill moves that are taken at the start of each, in this order, and at its end.
    first_cooling: int = 20_000
    cooling_growth: float = 1.6
    list_rates: tuple[float, ...] = (0.03, 0.02, 0.05)
    last_list_rate: float = 0.003
    # The same for ruin and recreate, with the work for each stop, and the rates at the start and at the end.
    first_routing: int = 40_000
    routing_growth: float = 1.6
    routing_rates: tuple[tuple[float, float], ...] = ((0.4, 0.02), (0.2, 0.02))

    # The relaxation

    relaxation_share: float = 1 / 2
    most_relaxation_share: float = 12.0
    # Its price for each place in the scope of a propagator.
    place_price: int = 600
    # It is tight if it has closed this part of the gap that propagation had left.
    tight_part: float = 0.6
    # Cutting ends after `idle_cut_rounds` in a row that each add less than `least_cut_gain` to what cuts have gained.
    most_cut_rounds: int = 40
    idle_cut_rounds: int = 2
    least_cut_gain: float = 0.02
    # The columns that are tried at one node, and the solves that trials may take: so many, and this part of the rest.
    most_trials: int = 6
    free_trials: int = 40
    trial_part: float = 0.15
    rounding_part: float = 0.15
    most_open_nodes: int = 200_000
    # Within the search that learns: the range of its part of the work, which grows while it refutes `paying_rate` of
    # the nodes that it sees; and the work that one solve may always take.
    rations: tuple[float, float] = 1 / 64, 1 / 3
    paying_rate: float = 0.1
    least_patience: int = 1_000_000

    # Cores and probing

    # The failures for an attempt to drop one term from a core of up to `longest_trimmed`, and to raise a sum's bound.
    drop_failures: int = 20
    longest_trimmed: int = 40
    raise_failures: int = 200
    unsolved_cores_share: float = 1 / 4
    probing_share: float = 1 / 16


current: ContextVar[Tuning] = ContextVar("tuning", default=Tuning())  # noqa: B039  (it is frozen)


@contextmanager
def tuned(**changes: Any) -> Iterator[None]:
    """Calls that start in this block, and their workers, use other numbers. It is for tests and benchmarks."""
    token = current.set(evolve(current.get(), **changes))
    try:
        yield
    finally:
        current.reset(token)
