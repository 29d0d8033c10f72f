"""Hypothesis strategies. Problems are built rather than filtered, so that they shrink well."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import networkx as nx
from hypothesis import strategies as st

from matchgraph.model.errors import brief

Strategy: TypeAlias = st.SearchStrategy[Any]
Kinds: TypeAlias = str | Strategy | Sequence[str | Strategy]
Cells: TypeAlias = list[list[Any]]

_FEW = st.integers(-3, 3)
_FLOATS = st.integers(-100_000, 100_000).map(lambda thousandths: thousandths / 1000)
_KINDS: dict[str, Strategy] = {
    "integers": st.integers(0, 1000),
    "tied": st.integers(0, 2),
    "negative": st.integers(-1000, 10),
    "floats": _FLOATS,
    "fractions": st.fractions(-9, 9, max_denominator=12),
    "decimals": st.decimals(-9, 9, places=2),
    "large integers": _FEW.map(lambda offset: 2**60 + offset),
    "int64 limits": st.sampled_from([0, 1, 2**63 - 1, -(2**63)]),
    "huge integers": st.builds(
        lambda a, e, b: a * 10**e + b, _FEW, st.sampled_from([30, 700]), _FEW
    ),
    "huge fractions": st.builds(lambda a, b: Fraction(a, 2**500 + b), _FEW, st.integers(0, 1000)),
    "stand-ins": _FLOATS | st.sampled_from([1e18, -1e18]),
    "extreme floats": st.floats(allow_nan=False, allow_infinity=False),
}
DEFAULT_KINDS = ("integers", "tied", "negative", "floats")

# Unorderable, falsy, nested or alike in print. No two are equal.
_AWKWARD_LABELS = st.one_of(
    st.integers(-3, 30),
    st.sampled_from(["", "0", "1", "007", "None", "weight", " ", "\N{SNOWMAN}", b"0", 0.5, ()]),
    st.tuples(st.integers(0, 3), st.sampled_from("ab")),
    st.frozensets(st.integers(0, 3)),
)


def weights(kind: str) -> Strategy:
    """Return a strategy for single weights of a named kind.

    The kinds are "integers", "tied", "negative", "floats", "fractions" and "decimals"; and the
    extreme "large integers" (they fit int64 but not a double), "int64 limits", "huge integers",
    "huge fractions", "stand-ins" (floats beside 1e18 and -1e18) and "extreme floats".
    """
    if kind not in _KINDS:
        raise ValueError(f"there is no kind {brief(kind)}; use one of {', '.join(_KINDS)}")
    return _KINDS[kind]


def cost_matrices(
    kinds: Kinds = DEFAULT_KINDS,
    *,
    min_side: int = 1,
    max_side: int = 5,
    square: bool = False,
    complete: bool = False,
    feasible: bool | None = None,
    disconnected: bool = False,
    missing: Any = math.inf,
) -> Strategy:
    """Return a strategy for cost matrices, as nested lists.

    Parameters
    ----------
    kinds : str, strategy, or a sequence of those
        The weights, by a name from `weights` or as a strategy. Each matrix uses one kind.
    min_side, max_side : int
        Bounds on the numbers of rows and of columns.
    square, complete : bool
        Make the sides equal; leave no edge out.
    feasible : bool, optional
        Make sure that a matching covers the smaller side, or that none does.
    disconnected : bool
        Make sure that the graph has several components.
    missing : object
        What stands for a missing edge. None suits minimising and maximising alike.
    """
    least = max(min_side, 2 if disconnected else 1)
    if least > max_side:
        raise ValueError(f"these options need sides of {least} or more; raise max_side")
    if complete and (disconnected or feasible is False):
        raise ValueError("a complete matrix is connected and feasible; leave out complete=True")
    choices = [kinds] if isinstance(kinds, str | st.SearchStrategy) else kinds
    strategies = [weights(kind) if isinstance(kind, str) else kind for kind in choices]

    @st.composite
    def matrices(draw: st.DrawFn) -> Cells:
        weight = draw(st.sampled_from(strategies))
        n = draw(st.integers(least, max_side))
        m = n if square else draw(st.integers(least, max_side))
        absent = set() if complete else draw(_holes(min(n, m), max(n, m), feasible, disconnected))
        return [
            [
                missing if ((i, j) if n <= m else (j, i)) in absent else draw(weight)
                for j in range(m)
            ]
            for i in range(n)
        ]

    return matrices()


def bipartite_graphs(
    kinds: Kinds = DEFAULT_KINDS, *, awkward_labels: bool = False, **options: Any
) -> Strategy:
    """Return a strategy for networkx graphs with ``bipartite`` and ``weight`` attributes.

    The nodes count from 0, top side first. With `awkward_labels` they are of mixed types instead.
    The other options are those of `cost_matrices`, except `missing`.
    """
    matrices = cost_matrices(kinds, missing=None, **options)

    @st.composite
    def graphs(draw: st.DrawFn) -> Any:
        cells = draw(matrices)
        count = len(cells) + len(cells[0])
        labels: Sequence[Any] = range(count)
        if awkward_labels:
            labels = draw(st.lists(_AWKWARD_LABELS, min_size=count, max_size=count, unique=True))
        top, bottom = labels[: len(cells)], labels[len(cells) :]
        graph = ShownGraph()
        graph.add_nodes_from((node, {"bipartite": 0}) for node in top)
        graph.add_nodes_from((node, {"bipartite": 1}) for node in bottom)
        for u, row in zip(top, cells, strict=True):
            edges = zip(bottom, row, strict=True)
            graph.add_weighted_edges_from(
                (u, v, weight) for v, weight in edges if weight is not None
            )
        return graph

    return graphs()


@st.composite
def capacities(
    draw: st.DrawFn, shape: tuple[int, int], *, most: int = 3, unlimited: bool = False
) -> dict[str, Any]:
    """Return a strategy for the arguments ``capacity`` and ``minimum`` of `b_matching`, as a dict.

    Each is a pair of lists, for sides of this shape. Capacities go from 0 to `most`, and with
    `unlimited` some are None. Most minimums are 0. The limits may be impossible to meet.
    """
    counts = st.integers(0, most) | st.sampled_from([min(1, most), None if unlimited else most])
    capacity = tuple(draw(st.lists(counts, min_size=count, max_size=count)) for count in shape)

    def minimum(highest: int | None) -> int:
        highest = most if highest is None else highest
        return draw(st.sampled_from([0, 0, 0, min(1, highest), highest]))

    return {"capacity": capacity, "minimum": tuple(list(map(minimum, side)) for side in capacity)}


@st.composite
def planted_matrices(
    draw: st.DrawFn, *, min_side: int = 1, max_side: int = 30
) -> tuple[Cells, list[tuple[int, int]]]:
    """Return a strategy for a square integer matrix, with the pairs of its only optimum.

    The optimum is built in through potentials, so the sizes can be far beyond brute force.
    """
    n = draw(st.integers(min_side, max_side))
    cols = draw(st.permutations(range(n)))
    u, v = (draw(st.lists(st.integers(-50, 50), min_size=n, max_size=n)) for _ in range(2))
    slack, random = draw(st.integers(1, 100)), draw(st.randoms(use_true_random=True))
    cells = [
        [u[i] + v[j] + (j != cols[i]) * random.randint(1, slack) for j in range(n)]
        for i in range(n)
    ]
    return cells, list(enumerate(cols))


@st.composite
def _holes(
    draw: st.DrawFn, short: int, long: int, feasible: bool | None, disconnected: bool
) -> set[tuple[int, int]]:
    """Draw the missing cells of a matrix that has no more rows than columns."""
    cells = [(i, j) for i in range(short) for j in range(long)]
    holes = {cell for cell in cells if draw(st.booleans())} if draw(st.booleans()) else set()
    if feasible is None and not disconnected:
        return holes
    cols = draw(st.permutations(range(long)))
    if feasible:
        holes -= set(enumerate(cols))
    elif feasible is False:  # the first rows reach one column too few
        crowd = draw(st.integers(1, short))
        holes |= {(i, j) for i in range(crowd) for j in cols[crowd - 1 :]}
    if disconnected:
        cut = draw(st.integers(1, short - 1))
        holes |= {(i, j) for i, j in cells if (i < cut) != (j in cols[:cut])}
    return holes


class ShownGraph(nx.Graph):
    """A graph whose repr shows its contents, for Hypothesis's reports."""

    def __repr__(self) -> str:
        sides = dict(self.nodes(data="bipartite"))
        nodes = f"{len(sides)} nodes" if None in sides.values() else f"sides {sides}"
        return f"<Graph with {nodes} and edges {list(self.edges(data='weight'))}>"
