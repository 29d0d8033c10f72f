"""networkx, imported only when it is used. That takes longer than solving most matrices."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from matchgraph._forks import forks_wait

if TYPE_CHECKING:
    import networkx as nx
else:

    class _Networkx:
        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):  # tools such as doctest probe a module's globals for these
                raise AttributeError(name)
            with forks_wait:
                return getattr(import_module("networkx"), name)

    nx = _Networkx()

__all__ = ["is_networkx_graph", "nx"]


def is_networkx_graph(value: Any) -> bool:
    """Return whether `value` is a networkx graph, which it cannot be before that is imported."""
    return isinstance(value, getattr(sys.modules.get("networkx"), "Graph", ()))
