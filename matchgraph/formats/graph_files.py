"""GraphML, GML and node-link JSON, by networkx."""

import codecs
import io
import json
import re
from collections.abc import Callable
from typing import Any
from xml.etree import ElementTree

from matchgraph._lazy import nx
from matchgraph.formats.advice import option
from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode
from matchgraph.formats.strays import label_doubts
from matchgraph.inputs.networks import (
    overlooked_weights,
    read_networkx,
    read_networkx_arcs,
    read_networkx_edges,
)
from matchgraph.inputs.sides import find_sides
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief, listing

_GRAPHML_TYPES: dict[str | None, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "long", "integer"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: text.strip().lower() in ("true", "1"),
}
# A string or comment; or a number with an exponent and no point, which networkx cuts at the e.
_GML_TOKEN = re.compile(r'("[^"]*"|#.*)|(?<![\w.])(\d+)(?=[eE][-+]?\d)')


def read_graphml(raw: bytes, reading: Reading) -> GraphData:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # it may still declare UTF-8
        raw = re.sub(r"^<\?xml.*?\?>", "", decode(raw, reading)).encode()
    if b"<!ENTITY" in raw.replace(b"\0", b""):
        raise ValueError("the file defines XML entities, which can grow without bound; remove them")
    graph, root = nx.read_graphml(io.BytesIO(raw)), ElementTree.fromstring(raw)
    if (count := len(root.findall("{*}graph"))) > 1:
        reading.doubt(f"only the first of the file's {count} graphs was read; save it alone")
    _apply_defaults(graph, root)
    declared = {node.get("id") for node in root.iterfind(".//{*}node")}
    return _converted(graph, reading, declared)


def _apply_defaults(graph: Any, root: Any) -> None:
    """networkx leaves defaults out of the nodes and edges, and drops those that are for both."""
    for key in root.iterfind("{*}key"):
        text, kind = key.findtext("{*}default"), _GRAPHML_TYPES.get(key.get("attr.type"), str)
        if text is None or key.get("attr.name") is None:
            continue
        for items, scope in ((graph.nodes, "node"), (graph.edges, "edge")):
            if key.get("for", "all") in (scope, "all"):
                for *_, attributes in items(data=True):
                    attributes.setdefault(key.get("attr.name"), kind(text))


def read_gml(raw: bytes, reading: Reading) -> GraphData:
    text = _GML_TOKEN.sub(lambda found: found[1] or f"{found[2]}.0", decode(raw, reading))
    graph = nx.parse_gml(text, label="id")
    labels = dict(graph.nodes(data="label"))
    if None not in labels.values() and len(set(labels.values())) == len(labels):
        graph = nx.relabel_nodes(graph, labels)
    return _converted(graph, reading)


def read_node_link(raw: bytes, reading: Reading) -> GraphData:
    content = json.loads(decode(raw, reading))
    if not isinstance(content, dict) or "nodes" not in content:
        raise ValueError('node-link JSON is an object with "nodes", and "edges" or "links"')
    edges = "links" if "links" in content else "edges"
    if edges not in content:
        raise ValueError('the object has "nodes", but neither "edges" nor "links"; add one')
    for number, edge in enumerate(content[edges], start=1):
        for key in ("source", "target"):
            if key not in edge:
                raise ValueError(
                    f'edge {number}, {brief(edge)}, has no "{key}"; '
                    'name its ends "source" and "target"'
                )
    graph = nx.node_link_graph(content, edges=edges)
    # A repeat may have replaced a better edge.
    if graph.number_of_edges() < len(content[edges]):
        graph = nx.node_link_graph(content | {"multigraph": True}, edges=edges)
    return _converted(graph, reading, nx.node_link_graph(content | {edges: []}, edges=edges))


def _converted(graph: Any, reading: Reading, declared: Any = ()) -> GraphData:
    if len(declared) and (strangers := [node for node in graph if node not in declared]):
        reading.doubt(
            f"edges lead to {listing(strangers)}, which the file does not declare, so each became "
            "a new vertex; correct the spelling, or declare it"
        )
    reading.doubts += label_doubts(graph)
    top_nodes = reading.top_nodes
    if top_nodes is not None:  # the command line has only their text
        by_text = {str(node): node for node in graph}
        top_nodes = [node if node in graph else by_text.get(node, node) for node in top_nodes]
    weight = reading.weight or "weight"
    weighted = sum(weight in attributes for *_, attributes in graph.edges(data=True))
    reading.notes.append(
        f"{weighted} of {graph.number_of_edges()} edges with the attribute {weight!r}"
    )
    if reading.weight is None and (doubt := overlooked_weights(graph, weight)):
        reading.doubt(f"{doubt[0]}; to use it, give {option('weight', doubt[1])}")
    if reading.is_general:
        return (read_networkx_arcs if reading.is_directed else read_networkx_edges)(graph, weight)
    return read_networkx(graph, find_sides(graph, top_nodes), weight)
