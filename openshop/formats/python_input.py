"""Instances from Python objects: networkx graphs and numpy arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from openshop.formats.crs import degrees_from
from openshop.formats.edge_shapes import bends_of
from openshop.formats.id_index import IdIndex
from openshop.formats.instance_reader import default_machine_ids, read_instance, read_options
from openshop.formats.instance_schema import OptionsSchema
from openshop.formats.strict import load_with
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import Id, Instance
from openshop.model.numeric import Floats


def from_networkx(
    graph: Any,
    jobs: Sequence[Mapping[str, Any]],
    *,
    time: str | Sequence[str] = "time",
    distance: str | None = None,
    **fields: Any,
) -> Instance:
    """An instance on a networkx graph of any of the four classes.

    `time` names the edge attribute with the travel time, or one attribute per machine, and
    `distance` the one with the length. `jobs` and the other `fields` are as in the JSON. A node that is
    neither text nor an integer gets `str(node)` as its id; jobs, machines, `depot` and a given tour may
    name the node itself.
    """

    def resolve(value: Any) -> Any:
        if isinstance(value, list):
            return [resolve(item) for item in value]
        return _node_id(value) if value in graph else value

    def located(row: Any, *names: str) -> Any:
        if not isinstance(row, Mapping):
            return row
        return {**row, **{name: resolve(row[name]) for name in names if name in row}}

    jobs = [located(job, "location") for job in jobs]
    if isinstance(machines := fields.get("machines"), list | tuple):
        fields["machines"] = [located(machine, "start_location", "end_location") for machine in machines]
    if "depot" in fields:
        fields["depot"] = resolve(fields["depot"])
    if isinstance(tour := fields.get("options", {}).get("tour"), list):
        fields["options"] = {**fields["options"], "tour": resolve(tour)}
    return read_instance({"jobs": jobs, **graph_fields(graph, time, distance), **fields})


def graph_fields(graph: Any, time: str | Sequence[str], distance: str | None = None) -> dict[str, Any]:
    """The `locations` and `network` of an instance on this graph."""
    edges: list[dict[str, Any]] = []
    for tail, head, attributes in graph.edges(data=True):
        edge: dict[str, Any] = {"from": _node_id(tail), "to": _node_id(head)}
        try:
            edge["time"] = attributes[time] if isinstance(time, str) else [attributes[name] for name in time]
            if distance is not None:
                edge["distance"] = attributes[distance]
        except KeyError as error:
            name = error.args[0]
            hint = suggestion(name, attributes) or f" It has: {', '.join(map(str, attributes)) or 'none'}."
            detail = f"The edge from {quote(tail)} to {quote(head)} has no attribute {quote(name)}.{hint}"
            field = "distance" if "time" in edge else "time"
            raise InvalidInput.at(f"/network/edges/{len(edges)}/{field}", detail) from None
        edges.append(edge)

    # OSMnx keeps degrees in x and y, and says so in the graph's `crs`.
    to_degrees = degrees_from(graph.graph.get("crs"))
    locations = []
    for node, attributes in graph.nodes(data=True):
        place = {name: attributes[name] for name in ("x", "y", "lat", "lon") if name in attributes}
        if to_degrees and ("x" in place or "y" in place):
            place = to_degrees(place)
        locations.append({"id": _node_id(node), **place})
    if to_degrees:
        places = {place["id"]: place for place in locations}
        for edge, (*_, geometry) in zip(edges, graph.edges(data="geometry"), strict=True):
            if geometry is not None and (bends := bends_of(geometry, places[edge["from"]], to_degrees)):
                edge["shape"] = bends
    network = {"type": "graph", "directed": graph.is_directed(), "edges": edges}
    return {"locations": locations, "network": network}


def from_arrays(durations: ArrayLike, **options: Any) -> Instance:
    """An open shop without travel, from a row of durations per job. `options` are as in the JSON."""
    columns = time_columns(durations, "/jobs/{}/durations/{}")
    machines, jobs = columns.shape
    limits.enforce(machines, limits.MACHINES, "machines", "/machines")
    try:
        loaded = read_options(load_with(OptionsSchema(), options), IdIndex([]))
    except InvalidInput as error:
        raise error.below("/options") from None
    return Instance(
        job_ids=range(jobs),
        durations=columns,
        job_locations=np.broadcast_to(np.intp(-1), jobs),
        machine_ids=default_machine_ids(machines),
        travel_factors=np.ones(machines),
        options=loaded,
    )


def time_columns(rows: ArrayLike, pointer: str) -> Floats:
    """Checks a (jobs, machines) array of times, and returns it as (machines, jobs)."""
    try:
        array = np.asarray(rows)
    except ValueError:
        array = np.empty(0)
    if array.ndim != 2 or not array.size or array.dtype.kind not in "iuf":
        raise InvalidInput.at(pointer.partition("/{")[0], "Expected numbers in a row for each job.")
    if not (array.min() >= 0 and array.max() <= limits.NUMBER):
        job, machine = np.argwhere(~((array >= 0) & (array <= limits.NUMBER)))[0]
        detail = f"Expected a time from 0 to {limits.NUMBER:.0e}, not {array[job, machine]}."
        raise InvalidInput.at(pointer.format(job, machine), detail)
    return np.array(array.T, dtype=float, order="C")


def _node_id(node: Any) -> Id:
    if isinstance(node, np.integer):
        return int(node)
    return node if type(node) in (str, int) else str(node)
