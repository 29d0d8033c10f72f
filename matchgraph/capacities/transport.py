"""`transport`: goods from depots to shops, or mass from one histogram to another."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from matchgraph.capacities.amounts import Amounts, in_units, read_amounts
from matchgraph.capacities.certificate import Certificate, EdgeCapacities
from matchgraph.capacities.degree_bounds import DegreeBounds
from matchgraph.capacities.edge_limits import read_edge_limits
from matchgraph.capacities.layout import Demands
from matchgraph.capacities.plan import Transport
from matchgraph.capacities.selection import prove
from matchgraph.capacities.shortage import Capacities
from matchgraph.capacities.verifier import Terms
from matchgraph.inputs.graph import owned, read_problem
from matchgraph.inputs.networks import Weight
from matchgraph.inputs.per_vertex import read_side
from matchgraph.inputs.request import read_goal
from matchgraph.inputs.sides import require_settled_sides
from matchgraph.kernels.progress import shown
from matchgraph.model import errors
from matchgraph.model.data import GraphData
from matchgraph.model.errors import listing, written
from matchgraph.model.goal import Goal
from matchgraph.model.instance import Instance, prepare
from matchgraph.points import storage

_DUST = 2**20  # a flow is not mere rounding unless it is this many times less than both its ends


def transport(
    problem: Any,
    supply: Any,
    demand: Any,
    *,
    amount: Any = None,
    edge_capacity: Any = None,
    top_nodes: Iterable[Hashable] | None = None,
    weight: Weight = "weight",
    maximize: bool = False,
    limit: Any = None,
    exact: bool = False,
    progress: bool = False,
) -> Transport:
    """Return the cheapest way to move amounts from the top vertices to the bottom ones.

    A weight is the cost of moving one unit along its edge. The smaller of the two totals is moved
    in full. Float totals that differ only by rounding count as equal.

    Parameters
    ----------
    problem, top_nodes, weight, maximize, limit, exact, progress
        As in `solve`. Points need no matrix.
    supply, demand : number, sequence or dict
        The most that each top vertex can send, and that each bottom one can take: one number for
        all, a sequence in vertex order, or a dict with every label. None is no limit.
    amount : number, optional
        Move just this much, from wherever it is cheapest.
    edge_capacity : number, dict, matrix or str, optional
        The most that an edge can carry: one number for all, a dict by pair, a table like the
        problem, or the name of an attribute of a networkx graph's edges. An edge that is left out
        has no limit.

    Returns
    -------
    Transport

    Raises
    ------
    InfeasibleError
        Naming ``vertices`` whose amounts their ``neighbors`` cannot match. Its ``max_size`` is the
        most that can be moved.

    Examples
    --------
    >>> plan = mg.transport([[4, 6], [5, 3]], supply=[30, 20], demand=[25, 25])
    >>> plan.flows, plan.cost
    ({(0, 0): 25, (0, 1): 5, (1, 1): 20}, 190)
    """
    data = read_problem(problem, top_nodes, weight, keeps_points=True)
    require_settled_sides(data.lopsided_components)
    goal = read_goal(data, maximize, "full", None, limit, exact)
    keys, limits = read_edge_limits(problem, data, edge_capacity)
    amounts = in_units(
        read_amounts(*read_side(data.top, supply, "supply", "top")),
        read_amounts(*read_side(data.bottom, demand, "demand", "bottom")),
        read_amounts([amount], lambda _: "amount"),
        limits,
        goal.exact,
    )
    order, (usual, listed) = keys.argsort(), np.split(amounts.edge_capacities, [1])
    capacities = EdgeCapacities(usual.item(), keys[order], listed[order])
    data = owned(storage.with_matrix(data) if len(keys) else data, problem)
    with shown(progress):
        return _plan(data, goal._replace(size=amounts.moved), amounts, capacities)


def _plan(data: GraphData, goal: Goal, amounts: Amounts, capacities: EdgeCapacities) -> Transport:
    sides = amounts.supply, amounts.demand
    are_full = [each.sum() == amounts.moved for each in sides]
    most = np.concatenate(sides)
    bounds = DegreeBounds(most * np.repeat(are_full, data.edges.shape), most)

    def certified(graph: GraphData) -> Certificate:
        costs, capacity = _with_capacities(prepare(graph, goal), capacities, amounts)
        demands = Demands(
            bounds, "full" if any(are_full) else amounts.moved, (), capacity, amounts.leeway
        )
        proof = prove(graph, goal, costs, demands)
        if proof is None or (amounts.leeway and _strands_any(costs, proof)):
            raise _explain(Capacities(data, costs, capacity), bounds, amounts, goal)
        return _without_dust(proof, len(data.top), amounts.leeway) if amounts.leeway else proof

    graph, proof = storage.with_or_without(data, goal, certified)
    # The solve may leave one leeway unsent, and as much again is dropped as dust.
    return Transport(graph, goal, proof, Terms(capacities, 2 * amounts.leeway), amounts.grain)


def _with_capacities(
    costs: Instance, capacities: EdgeCapacities, amounts: Amounts
) -> tuple[Instance, Any]:
    """Return the edges that can carry anything, and their capacity as a `Network` has it."""
    if not len(capacities.keys) and (capacities.usual or not amounts.moved):
        is_idle = capacities.usual > amounts.moved or not amounts.moved
        return costs, None if is_idle else np.array([capacities.usual], amounts.supply.dtype)[0]
    edges = costs.edges.compressed()
    limits = capacities.at(edges.rows(), edges.cols).astype(amounts.supply.dtype)
    return costs._replace(edges=edges.where(limits > 0)), limits[limits > 0]


def _strands_any(costs: Instance, proof: Certificate) -> bool:
    """Return whether an amount that is too small to be missed is at a vertex with no edges."""
    is_missed = (proof.loads(costs.edges.shape[0]) == 0) & (proof.bounds.least > 0)
    return bool(is_missed.any() and (is_missed & (costs.edges.compressed().degrees() == 0)).any())


def _without_dust(proof: Certificate, row_count: int, leeway: int) -> Certificate:
    """Drop the flows that only make up for the rounding of the amounts."""
    most = proof.bounds.most
    ends = np.minimum(most[proof.rows], most[proof.cols + row_count])
    dust = (proof.amounts <= np.minimum(ends // _DUST, leeway)).nonzero()[0]
    dust = dust[proof.amounts[dust].argsort(kind="stable")]
    is_kept = np.ones(len(ends), bool)
    is_kept[dust[proof.amounts[dust].cumsum() <= leeway]] = False
    fields = ("rows", "cols", "weights", "amounts")
    return proof._replace(**{name: getattr(proof, name)[is_kept] for name in fields})


def _explain(
    capacities: Capacities, bounds: DegreeBounds, amounts: Amounts, goal: Goal
) -> "errors.InfeasibleError":
    number, units = amounts.grain.number, capacities.most(bounds.most)
    cure = f"pass amount={(most := number(units))} to move as much as can be"
    cure = cure if amounts.moved - units > amounts.leeway else "make so small an amount 0"
    shortages = capacities.shortages(bounds)
    short = min(
        shortages[::-1], key=lambda each: len(each.vertices) + len(each.neighbors), default=None
    )
    if short is None:
        message = f"{written(number(amounts.moved))} cannot be moved; {cure}"
        return errors.InfeasibleError(message, most, [], [], "top")
    noun, own, other = (
        ("supplies", "have", "take") if short.side == "top" else ("demands", "need", "give")
    )
    reason = (
        f"they reach {listing(short.neighbors)}, which can {other} {written(number(short.supply))}"
    )
    message = (
        f"the {noun} cannot be {'moved' if short.side == 'top' else 'met'}: {short.side} vertices "
        f"{listing(short.vertices)} {own} {written(number(short.need))} in all, and "
        f"{reason if short.neighbors else 'they have no edges'}. "
        f"{'Add edges' if goal.limit is None else 'Widen the limit'}, or {cure}"
    )
    return short.error(message, most)
