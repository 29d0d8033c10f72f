"""GraphML, GML and node-link JSON, by networkx."""

import codecs
import io
import json
import re
from typing import Any

import networkx as nx

from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode
from matchgraph.inputs.graph import read_problem
from matchgraph.model.data import GraphData


def read_graphml(raw: bytes, reading: Reading) -> GraphData:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # it may still declare UTF-8
        raw = re.sub(r"^<\?xml.*?\?>", "", decode(raw, reading)).encode()
    if b"<!ENTITY" in raw.replace(b"\0", b""):
        raise ValueError("the file defines XML entities, which can grow without bound; remove them")
    graph = nx.read_graphml(io.BytesIO(raw))
    for items, kind in ((graph.nodes, "node"), (graph.edges, "edge")):  # networkx leaves these out
        for *_, attributes in items(data=True):
            for name, value in graph.graph.get(f"{kind}_default", {}).items():
                attributes.setdefault(name, value)
    return _converted(graph, reading)


def read_gml(raw: bytes, reading: Reading) -> GraphData:
    graph = nx.parse_gml(decode(raw, reading), label="id")
    labels = dict(graph.nodes(data="label"))
    if None not in labels.values() and len(set(labels.values())) == len(labels):
        graph = nx.relabel_nodes(graph, labels)
    return _converted(graph, reading)


def read_node_link(raw: bytes, reading: Reading) -> GraphData:
    content = json.loads(decode(raw, reading))
    if not isinstance(content, dict) or "nodes" not in content:
        raise ValueError('node-link JSON is an object with "nodes", and "edges" or "links"')
    edges = "links" if "links" in content else "edges"
    return _converted(nx.node_link_graph(content, edges=edges), reading)


def _converted(graph: Any, reading: Reading) -> GraphData:
    top_nodes = reading.top_nodes
    if top_nodes is not None:  # the command line has only their text
        by_text = {str(node): node for node in graph}
        top_nodes = [node if node in graph else by_text.get(node, node) for node in top_nodes]
    weight = reading.weight or "weight"
    weighted = sum(weight in attributes for *_, attributes in graph.edges(data=True))
    reading.notes.append(
        f"{weighted} of {graph.number_of_edges()} edges with the attribute {weight!r}"
    )
    return read_problem(graph, top_nodes, weight)
