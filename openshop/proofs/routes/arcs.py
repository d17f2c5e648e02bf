"""The arcs and the ng-sets of one subproblem, which are listed anew for each pricing."""

from typing import Any

import numpy as np

from openshop.kernels import inlined, kernel

_ARCS_IN = 3  # from its nearest nodes, so that a remote one can be reached in a quick search
_LOOKED_AT = 3  # nearest nodes for each arc that is kept


@inlined
def _leg(network: Any, sub: Any, tail: Any, head: Any) -> tuple[float, float, float]:
    """Its time, which is infinite where no route can take it; its price; and its demand."""
    leg, setup = network.times[sub.layer, tail.stop, head.stop], head.setup * (tail.stop != head.stop)
    if leg == np.inf or not network.may_follow[tail.operation, head.operation]:
        return np.inf, 0.0, 0.0
    time = sub.time_per_leg * leg + setup * (sub.time_per_leg > 0)
    if tail.opens + tail.duration + time > head.closes:
        return np.inf, 0.0, 0.0
    price = sub.price_per_leg * leg + sub.price_per_setup * setup
    if sub.price_per_distance > 0:
        price += sub.price_per_distance * network.distances[sub.layer, tail.stop, head.stop]
    return time, price, sub.demand_per_leg * leg + sub.demand_per_setup * setup


@inlined
def _add_arc(network: Any, sub: Any, space: Any, duals: Any, tail: int, head: int, most: int) -> None:
    """An arc costs what its leg and its head do, less the head's dual. The `most` cheapest are kept."""
    node, count = network.nodes[sub.first + head], sub.last - sub.first
    time, price, demand = _leg(network, sub, network.nodes[sub.first + tail], node)
    if time == np.inf:
        return
    cost, first = price + node.price - duals[node.operation], tail * count
    place = first + space.degree[tail]
    if space.degree[tail] < most:
        space.degree[tail] += 1
    else:
        place = first
        for other in range(first + 1, first + most):
            if space.arc_costs[other] > space.arc_costs[place]:
                place = other
        if cost >= space.arc_costs[place]:
            return
    space.heads[place], space.arc_times[place] = head, time
    space.arc_costs[place], space.arc_demands[place] = cost, demand + node.demand


@kernel
def list_all_arcs(network: Any, sub: Any, space: Any, duals: Any) -> None:
    count = sub.last - sub.first
    for tail in range(count):
        space.degree[tail] = 0
        for head in range(count):
            if head != tail:
                _add_arc(network, sub, space, duals, tail, head, count)


@kernel
def list_promising_arcs(network: Any, sub: Any, space: Any, duals: Any, most: int) -> None:
    """About so many out of each node."""
    count = sub.last - sub.first
    for here in range(count):
        space.degree[here], looked_at = 0, 0
        for operation in network.near[network.nodes[sub.first + here].operation]:
            head = space.node_of[operation]
            if head >= 0:
                _add_arc(network, sub, space, duals, here, head, most)
                looked_at += 1
                if looked_at >= _LOOKED_AT * most and space.degree[here] == most:
                    break
    for there in range(count):
        added = 0
        for neighbour in network.near[network.nodes[sub.first + there].operation]:
            tail = space.node_of[neighbour]
            if tail >= 0:
                listed = False
                for arc in range(tail * count, tail * count + space.degree[tail]):
                    listed |= space.heads[arc] == there
                if not listed:
                    _add_arc(network, sub, space, duals, tail, there, count)
                added += 1
                if added == _ARCS_IN:
                    break


@kernel
def list_ng_sets(network: Any, sub: Any, space: Any, size: int) -> None:
    """A node's nearest, among those that a route could visit both before and after it.

    A set that is not full is padded with the node itself.
    """
    count = sub.last - sub.first
    for here in range(count):
        node, found = network.nodes[sub.first + here], 0
        for k in range(space.ng_sets.shape[1]):
            space.ng_sets[here, k] = here
        for k in range(network.near.shape[1]):
            if found == size:
                break
            there = space.node_of[network.near[node.operation, k]]
            if there >= 0:
                other = network.nodes[sub.first + there]
                if max(other.opens + other.duration, node.opens) + node.duration <= other.closes:
                    space.ng_sets[here, found], space.bits[here * count + there] = there, 1 << found
                    found += 1
