"""Moves that keep a long stretch together, which removing a few operations at a time cannot reach."""

from openshop.compiling import inlined, kernel
from openshop.search.engine.basics import head_of, uniform
from openshop.search.engine.editing import detach, retime
from openshop.search.engine.insertion import insert
from openshop.search.engine.ruin import nearest
from openshop.search.engine.state import NEVER, NONE, Engine

_USUAL_LENGTH = 25  # a longer stretch is tried that much more seldom


@inlined
def _list_after(e: Engine, node: int, last: int, count: int) -> int:
    """Adds the operations behind `node`, up to `last` or the route's end, to `stretch`."""
    while node != last and e.nodes[node].next < e.rules[0].operations:
        node = e.nodes[node].next
        e.stretch[count] = node
        count += 1
    return count


@kernel
def _put_behind(e: Engine, anchor: int, first: int, end: int, step: int) -> None:
    """An operation that does not fit there stays floating."""
    for k in range(first, end, step):
        if insert(e, e.stretch[k], anchor, 1) < NEVER:
            anchor = e.stretch[k]


@kernel
def reorder(e: Engine, seed: int, time: float) -> bool:
    """Joins two operations near the seed: two routes swap their tails, or one turns a stretch round."""
    one = nearest(e, seed, time, uniform(e), False, NONE)
    if one == NONE:
        return True
    two = nearest(e, one, e.nodes[one].end, uniform(e) ** 3, False, one)
    if two == NONE:
        return True
    same = e.nodes[one].route == e.nodes[two].route
    if same:
        if e.nodes[two].start < e.nodes[one].start:
            one, two = two, one
        if uniform(e) < 0.5:
            one, two = e.nodes[one].previous, e.nodes[two].previous
        count = middle = _list_after(e, one, two, 0)
    else:
        two = e.nodes[two].previous
        middle = _list_after(e, one, NONE, 0)
        count = _list_after(e, two, NONE, middle)
    if count * uniform(e) > _USUAL_LENGTH:
        return True
    for k in range(count):
        detach(e, e.stretch[k])
    if not retime(e, True):
        return False
    if same:
        _put_behind(e, one, count - 1, -1, -1)
    else:
        _put_behind(e, one, middle, count, 1)
        _put_behind(e, two, 0, middle, 1)
    return True


@kernel
def rotate(e: Engine, seed: int) -> bool:
    """The seed's route joins its round of stops elsewhere, where that is cheap, and either way round."""
    if e.nodes[seed].route == NONE:
        return True
    head = head_of(e, e.nodes[seed].route)
    node, cut, least = e.nodes[head].next, seed, NEVER
    out, back = e.times[0, e.nodes[head].stop], e.times_into[0, e.nodes[head + 1].stop]
    while node < e.rules[0].operations:
        own = e.nodes[node]
        price = (back[own.stop] + out[e.nodes[own.next].stop] + e.rules[0].typical_leg) * uniform(e)
        if price < least:
            cut, least = node, price
        node = own.next
    count = _list_after(e, head, cut, _list_after(e, cut, NONE, 0))
    if count * uniform(e) > _USUAL_LENGTH:
        return True
    for k in range(count):
        detach(e, e.stretch[k])
    if not retime(e, True):
        return False
    if uniform(e) < 0.5:
        _put_behind(e, head, 0, count, 1)
    else:
        _put_behind(e, head, count - 1, -1, -1)
    return True
