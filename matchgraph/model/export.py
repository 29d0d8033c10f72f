"""Output to networkx graphs and to data frames."""

from collections.abc import Sequence
from fractions import Fraction
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from matchgraph._forks import forks_wait
from matchgraph._lazy import nx
from matchgraph.kernels.arrays import Array
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.memory import require_room

_ANY_VALUES = "use to_frame('pandas'), which keeps any value"
_FRAME_LIBRARIES = ("pandas", "polars", "pyarrow")


def write_networkx(
    data: GraphData, rows: Array, cols: Array, weights: list[Any], multigraph: bool = False
) -> Any:
    """Return a graph of all the vertices of `data` and the given edges."""
    top, bottom = data.node_names()
    graph = nx.MultiGraph() if multigraph else nx.Graph()
    if data.is_general:
        graph.add_nodes_from(top)
    else:
        graph.add_nodes_from(top, bipartite=0)
        graph.add_nodes_from(bottom, bipartite=1)
    ends = map(top.__getitem__, rows.tolist()), map(bottom.__getitem__, cols.tolist())
    graph.add_weighted_edges_from(zip(*ends, weights, strict=True))
    return graph


def write_frame(
    data: GraphData, pairs: list[Any], library: str | None, wide: bool, names: Sequence[Any] = ()
) -> Any:
    """Return weighted pairs as a frame: a row for each, or if `wide` a row for each top vertex.

    Pairs may have more values, with `names` for all columns. A wide frame then shows the last.
    """
    with forks_wait:
        import narwhals.stable.v2 as nw

    top, bottom, weight, source = data.headings
    library = library or source or next(filter(find_spec, _FRAME_LIBRARIES), None)
    if library is None:
        raise ImportError("to_frame needs a library of data frames; run: pip install pandas")
    if library not in _FRAME_LIBRARIES:
        raise ValueError(f"library is {brief(library)}; use one of {', '.join(_FRAME_LIBRARIES)}")
    columns: dict[Any, Any]
    if wide:
        require_room(*data.edges.shape, 16 * len(data.top) * len(data.bottom))
        row_of = {label: row for row, label in enumerate(data.top)}
        cells: dict[Any, Any] = {label: [None] * len(data.top) for label in data.bottom}
        for u, v, *_, value in pairs:
            cells[v][row_of[u]] = value
        if library == "pandas":
            pandas = import_module(library)
            index = pandas.Index(data.top, name=top, tupleize_cols=False)
            return pandas.DataFrame(cells, index).rename_axis(columns=bottom)
        columns = {str(top): list(data.top)} | {str(label): each for label, each in cells.items()}
        if len(columns) <= len(cells):
            raise ValueError(f"{library} needs columns with different names; use library='pandas'")
    else:
        names = names or (top, bottom, weight)
        names = names if library == "pandas" else list(map(str, names))
        columns = {name: [pair[at] for pair in pairs] for at, name in enumerate(names)}
    if library != "pandas":
        for name, values in columns.items():
            _require_storable(name, values, library)
    try:
        return nw.from_dict(columns, backend=import_module(library)).to_native()
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{library} cannot hold these values ({error}); {_ANY_VALUES}") from None


def _require_storable(name: Any, values: list[Any], library: str) -> None:
    """Refuse the numbers that these libraries would round, or fail on obscurely."""
    for value in values:
        if isinstance(value, Fraction) or (
            isinstance(value, int) and not -(2**63) <= value < 2**63
        ):
            if library == "polars" and isinstance(value, int) and abs(value) < 2**127:
                continue
            raise ValueError(
                f"{library} has no type for {brief(value)} in {brief(name)}; {_ANY_VALUES}"
            )
