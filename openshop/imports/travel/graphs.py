"""Street graphs: GraphML, as OSMnx saves it, and networkx's node-link JSON."""

import io
import math
import warnings
from contextlib import suppress
from typing import Any

import networkx as nx

from openshop.formats.python_input import graph_fields
from openshop.imports.options import ImportOptions, ask
from openshop.imports.tables.numbers import whole
from openshop.imports.travel.roads import Roads
from openshop.imports.upload import Upload
from openshop.imports.xml_guard import refuse_entities
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote


def read_graphml(upload: Upload, options: ImportOptions) -> Roads:
    limits.enforce(len(upload.content), limits.XML_BYTES, f"bytes in {upload.name}", upload.pointer)
    refuse_entities(upload, io.BytesIO(upload.content))
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.read_graphml(io.BytesIO(upload.content), force_multigraph=True)
    except MemoryError:
        raise
    except Exception as error:  # a damaged file makes networkx raise nearly anything
        raise upload.fault(f"This is XML, but no readable GraphML: {quote(str(error))}.") from error
    for *_, attributes in graph.edges(data=True):
        attributes.update(graph.graph.get("edge_default", {}) | attributes)
    return _roads(upload, graph, options)


def read_node_link(upload: Upload, document: dict[str, Any], options: ImportOptions) -> Roads:
    edges = "links" if "links" in document else "edges"
    try:
        graph = nx.node_link_graph({"graph": {}, **document, "multigraph": True}, edges=edges)
        graph.graph = dict(graph.graph)
    except (TypeError, KeyError, ValueError, AttributeError, nx.NetworkXError) as error:
        raise upload.fault(
            f"Expected nodes that have an id, and {edges} that have a source and a target."
        ) from error
    return _roads(upload, graph, options)


def _roads(upload: Upload, graph: Any, options: ImportOptions) -> Roads:
    names = options.time_attribute
    if not names:
        sample: dict[str, Any] = next((data for *_, data in graph.edges(data=True)), {})
        numeric = ", ".join(quote(name) for name, value in sample.items() if _number(value) is not None)
        question = "Which attribute of the edges is the travel time, or the length?"
        raise ask("time_attribute", f"{upload.name}: {question} Numbers are in {numeric or 'none'}.")
    for tail, head, attributes in graph.edges(data=True):
        _parse(upload, f"The edge from {quote(tail)} to {quote(head)}", attributes, names)
    for node, attributes in graph.nodes(data=True):
        _parse(upload, f"Node {quote(node)}", attributes, ["x", "y", "lat", "lon"])
    try:
        fields = graph_fields(graph, names if names[1:] else names[0])
    except InvalidInput as error:
        raise InvalidInput.at("/time_attribute", f"{upload.name}: {error.errors[0].detail}") from None
    return Roads(upload.name, fields["locations"], fields["network"], None)


def _parse(upload: Upload, owner: str, attributes: dict[str, Any], names: list[str]) -> None:
    """OSMnx stores numbers as text."""
    for name in attributes.keys() & names:
        if (number := _number(attributes[name])) is None:
            raise upload.fault(
                f"{owner} has {quote(attributes[name])} as its {quote(name)}, which is no number."
            )
        attributes[name] = number


def _number(value: Any) -> float | None:
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, bool) and math.isfinite(number := float(value)):
            return whole(number)
    return None
