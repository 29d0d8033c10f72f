"""When to store the edges between points after all: as a matrix, or as a list of near pairs."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from matchgraph import tuning
from matchgraph._forks import cached_property
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.edges import Edges
from matchgraph.model.errors import TooManyPairsError
from matchgraph.model.goal import Goal
from matchgraph.model.instance import limit_bound
from matchgraph.model.numbers import measure
from matchgraph.points.edges import as_points
from matchgraph.points.search import PointSearch
from matchgraph.points.tree import search_of
from matchgraph.routes import Result, Route, follow, optional

_MARGIN = 2.0**-40  # of the prices: more than the rounding of a search


class Reach:
    """The pairs of points that an optimum may use: those within the limit that can pay."""

    def __init__(
        self, data: GraphData, goal: Goal, is_flow: bool = False, is_grown: bool = False
    ) -> None:
        """A flow may need a pair that does not pay. `is_grown` means by the recurrence."""
        self._data, self._goal, self._is_grown = data, goal, is_grown
        self._edges = as_points(data.edges)
        self._is_priced = goal.size == "any" and not (is_flow or self.has_odd_prices())

    def has_odd_prices(self) -> bool:
        """Return whether the prices are other than the machine's numbers, which a tree needs."""
        prices = self._goal.prices
        return prices is not None and (prices.stored.dtype == object or prices.unit.denominator > 1)

    def has_few_cells(self) -> bool:
        edges, cells = self._edges, self._edges.weights.size
        is_tiny = cells <= max(
            tuning.TINY_POINT_MATRIX, tuning.CELLS_FOR_A_POINT * sum(edges.shape)
        )
        return is_tiny or (self._is_grown and cells <= tuning.SMALL_POINT_MATRIX)

    def has_many_dimensions(self) -> bool:
        distances = self._edges.weights
        is_small = distances.size <= tuning.SMALL_POINT_MATRIX
        return is_small and (distances.dimension > tuning.FEW_DIMENSIONS or not distances.has_tree)

    def is_bounded(self) -> bool:
        return self._is_priced or self._goal.limit is not None or self._edges.weights.is_restricted

    def has_few_pairs(self) -> bool:
        search, levels = self._search
        most = min(tuning.EDGES_FOR_A_POINT * sum(self._edges.shape), tuning.MOST_NEAR_PAIRS)
        return search.count_below(levels) <= most

    def listed(self) -> GraphData:
        search, levels = self._search
        return _with_stored_edges(self._data, self._edges.at(search.below(levels)))

    def built(self) -> GraphData:
        return with_matrix(self._data)

    def stored(self) -> GraphData:
        """Return the graph with its matrix, or a list of these pairs if that is far smaller."""
        if self._edges.weights.size <= tuning.TINY_POINT_MATRIX or not self.is_bounded():
            return self.built()
        return _with_stored_edges(self._data, self._edges.stored_below(*self._search))

    @cached_property
    def _search(self) -> tuple[PointSearch, Array]:
        """A search, and for each row the level below which it finds these pairs."""
        edges, goal = self._edges, self._goal
        search = search_of(edges.up_to(goal.sign, limit_bound(goal)).weights, goal.sign)
        if not self._is_priced:
            return search, np.full(edges.shape[0], math.inf)
        prices = np.zeros(sum(edges.shape)) if goal.prices is None else goal.prices.stored
        rows, cols = np.split(prices + np.abs(prices.astype(float)) * _MARGIN, edges.shape[:1])
        search.fit(cols[search.order])
        return search, rows


# If none of these is taken, the edges are left to the tree.
ROUTES: list[Route[GraphData]] = [
    Route("odd prices", Reach.stored, Reach.has_odd_prices),
    Route(optional("many dimensions"), Reach.built, pays=Reach.has_many_dimensions),
    Route(optional("few points"), Reach.stored, pays=Reach.has_few_cells),
    Route(optional("near pairs"), Reach.listed, Reach.is_bounded, Reach.has_few_pairs),
]


def with_or_without(
    data: GraphData, goal: Goal, solve: Callable[[GraphData], Result]
) -> tuple[GraphData, Result]:
    """Solve for a flow, on stored edges if that is better. Also return the graph for its proof."""
    if data.edges.is_stored:
        return data, solve(data)
    reach = Reach(data, goal, is_flow=True)
    if (stored := follow(ROUTES, reach)) is None and data.edges.weights.size:
        with suppress(TooManyPairsError):
            return data, solve(data)
    stored = stored or reach.stored()
    return with_finest_of(data, stored), solve(stored)


def with_finest_of(data: GraphData, stored: GraphData) -> GraphData:
    """Return a graph of points whose proofs may round as those for its stored edges do."""
    return data._replace(extent=data.extent._replace(finest=stored.extent.finest))


def with_matrix(data: GraphData) -> GraphData:
    """Return the graph with its matrix built, if it is one of points."""
    return data if data.edges.is_stored else _with_stored_edges(data, as_points(data.edges).built())


def _with_stored_edges(data: GraphData, edges: Edges) -> GraphData:
    return data._replace(edges=edges, extent=measure(edges.weights), plane=None)
