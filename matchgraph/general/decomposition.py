"""What a search that has run out of paths shows: Gallai and Edmonds's sets, and Tutte's barrier."""

from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from matchgraph.general.graph import read_general
from matchgraph.general.integers import in_words
from matchgraph.general.search import Search
from matchgraph.inputs.networks import Weight
from matchgraph.kernels.blossoms.state import EVEN, FREE, ODD
from matchgraph.model import errors
from matchgraph.model.data import GraphData
from matchgraph.model.errors import counted, listing
from matchgraph.model.instance import Instance
from matchgraph.model.numbers import measure

_MOST_COMPONENTS_SHOWN = 4


class GallaiEdmonds(NamedTuple):
    """The result of `gallai_edmonds`: the sets that are usually called D, A and C.

    Attributes
    ----------
    inessential : set
        The vertices that some largest matching leaves out. They form odd components.
    barrier : set
        Their other neighbours. Every largest matching pairs each into a component of its own.
    rest : set
        The others, which every largest matching pairs among themselves.
    """

    inessential: set[Any]
    barrier: set[Any]
    rest: set[Any]


def gallai_edmonds(problem: Any, *, weight: Weight = "weight") -> GallaiEdmonds:
    """Split the vertices by how the largest matchings treat them. Only which edges exist matters.

    Examples
    --------
    >>> mg.general.gallai_edmonds(nx.Graph([(0, 1), (0, 2), (0, 3), (3, 4)]))
    GallaiEdmonds(inessential={1, 2}, barrier={0}, rest={3, 4})
    """
    data = read_general(problem, weight)
    edges = data.edges.compressed()
    edges = edges.with_weights(np.zeros(len(edges.cols), np.int64))
    integers = in_words(Instance(edges, 1, None, 1, measure(edges.weights), False), edges, False)
    assert integers is not None
    search = Search.from_guess(integers, None, False)
    search.grow_to(len(data.top))
    rates = search.rates()
    return GallaiEdmonds(*(set(compress(data.top, rates == rate)) for rate in (EVEN, ODD, FREE)))


def explain_shortfall(data: GraphData, search: Search, wanted: int) -> "errors.InfeasibleError":
    """Return the error for a graph that has no matching of `wanted` edges."""
    rates, by_group = search.rates(), dict[int, list[Any]]()
    for label, group in compress(
        zip(data.top, search.groups().tolist(), strict=True), rates == EVEN
    ):
        by_group.setdefault(group, []).append(label)
    barrier, components = list(compress(data.top, rates == ODD)), list(by_group.values())
    reason = f"there are only {len(data.top)} to pair"
    if 2 * wanted <= len(data.top):
        shown = ", ".join(listing(each, 3) for each in components[:_MOST_COMPONENTS_SHOWN])
        shown += ", ..." * (len(components) > _MOST_COMPONENTS_SHOWN)
        reason = f"{counted(len(components), 'group')} of odd size, {shown}, " + (
            f"can each pair a member outside only with {listing(barrier)}"
            if barrier
            else "can pair with nobody outside"
        )
    text = f"there is no matching of size {wanted}: {reason}. The largest has size {search.size}"
    message = f'{text}; pass size="maximum" for the best of that size'
    error = errors.InfeasibleError(
        message, search.size, list(compress(data.top, rates == EVEN)), barrier, "top"
    )
    error.barrier, error.odd_components = barrier, components
    error._shortfall = errors.Shortfall(is_due_to_size=True, text=text)
    return error
