"""Hypothesis strategies for instances."""

from hypothesis import strategies as st

small = st.integers(0, 20)
NUMBERS = {
    "integers": small,
    "mostly_zero": st.sampled_from([0, 0, 0, 1, 7]),
    "decimals": st.integers(0, 300).map(lambda tenths: tenths / 10),
    "floats": st.integers(0, 10**6).map(lambda k: k / 7919 * 0.1234567),
    "huge": st.one_of(small, st.sampled_from([99999, 2147483647, 10**13])),
}
numbers = st.sampled_from(list(NUMBERS.values()))


def rows(number, length):
    return st.lists(number, min_size=length, max_size=length)


@st.composite
def cactus_networks(draw, size, number, machines=2):
    edges, count = [], 1
    while count < size:
        ring = [draw(st.integers(0, count - 1)), *range(count, count + draw(st.integers(1, size - count)))]
        count += len(ring) - 1
        edges += zip(ring, ring[1:] + ring[:1] * (len(ring) > 2), strict=False)
    labels = draw(st.permutations(range(size)))
    time = draw(st.sampled_from([number, rows(number, machines)]))
    edges = [{"from": labels[u], "to": labels[v], "time": draw(time)} for u, v in edges]
    return {"type": "graph", "edges": draw(st.permutations(edges))}


@st.composite
def graph_networks(draw, size, number, machines=2, unrelated=False):
    place = st.integers(0, size - 1)
    pairs = [(k, (k + 1) % size) for k in range(size)] + draw(st.lists(st.tuples(place, place), max_size=9))
    time = rows(number, machines) if unrelated else number
    edges = [{"from": u, "to": v, "time": draw(time)} for u, v in pairs]
    return {"type": "graph", "directed": draw(st.booleans()), "edges": edges}


@st.composite
def matrix_networks(draw, size, number, machines=2, unrelated=False):
    def matrix():
        entry = st.one_of(number, number, st.none())
        return [[draw(number if j == (i + 1) % size else entry) for j in range(size)] for i in range(size)]

    return {"type": "matrix", "times": [matrix() for _ in range(machines)] if unrelated else matrix()}


@st.composite
def instances(draw, max_jobs=7, machines=2, unrelated=False, general=False, kinds=None):
    """Two machines and a free depot, unless `general`."""
    size, number = draw(st.integers(2, 5 if general else 7)), draw(numbers)
    kind = draw(st.sampled_from(kinds or ["graph", "matrix", "plane", "globe", "none"]))
    instance = {}
    if kind == "cactus":
        instance["network"] = draw(cactus_networks(size, number, machines))
    elif kind in ("graph", "matrix"):
        networks = graph_networks if kind == "graph" else matrix_networks
        instance["network"] = draw(networks(size, number, machines, unrelated))
    elif kind == "plane":
        instance["network"] = {"type": draw(st.sampled_from(["euclidean", "manhattan"])), "speed": 2}
        instance["locations"] = [{"id": k, "x": draw(small), "y": -draw(small)} for k in range(size)]
    elif kind == "globe":
        instance |= {"network": {"type": "haversine", "speed_kmh": 900}, "time_unit": "hours"}
        lat, lon = st.integers(-89, 89), st.integers(-179, 179)
        instance["locations"] = [{"id": k, "lat": draw(lat), "lon": draw(lon)} for k in range(size)]

    place = st.integers(0, size - 1)
    duration = draw(st.sampled_from([number, small]))
    if general and draw(st.booleans()):
        duration = st.one_of(duration, duration, st.none())
    job = st.fixed_dictionaries({"location": place, "durations": rows(duration, machines)})
    instance["jobs"] = draw(st.lists(job, min_size=draw(st.integers(1, max_jobs)), max_size=max_jobs))
    if draw(st.booleans()):
        factor = st.sampled_from([1, 2, 3, 0.5, 1.1])
        instance["machines"] = [{"travel_factor": draw(factor)} for _ in range(machines)]
    if general:
        instance["depot"] = draw(st.one_of(st.none(), place, st.lists(place, min_size=1, max_size=3)))
    return instance
