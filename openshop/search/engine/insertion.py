"""The best place for one operation: all places are priced from the slack, and the likeliest are tried."""

from openshop.compiling import inlined, kernel
from openshop.search.engine.basics import head_of, uniform
from openshop.search.engine.editing import attach, keep, peaks, price_of_change, take_back, weighted
from openshop.search.engine.state import CANDIDATES, NEVER, NONE, Engine
from openshop.search.engine.timing import after_breaks, home_at, lateness, within_windows

_LOOK_AHEAD = 50  # operations, for lateness


@inlined
def _offer(e: Engine, score: float, detour: float, path: float, after: int, turn: int, breaks: int) -> float:
    """Keeps the best few in order, and returns the score that a further one must beat."""
    cursor, best = e.cursor[0], e.candidates
    place = min(cursor.candidates, CANDIDATES - 1)
    cursor.candidates = place + 1
    while place > 0 and best[place - 1].score > score:
        best[place] = best[place - 1]
        place -= 1
    entry = best[place]
    entry.score, entry.detour, entry.path = score, detour, path
    entry.after, entry.turn, entry.breaks = after, turn, breaks
    return best[CANDIDATES - 1].score if cursor.candidates == CANDIDATES else NEVER


@inlined
def _lateness_ahead(e: Engine, node: int, time: float, worst: float, enough: float) -> float:
    """The least that it costs in lateness to reach a node at `time`, going by its own route alone."""
    rules, peak, added = e.rules[0], e.totals[0].max_lateness, 0.0
    for _ in range(_LOOK_AHEAD):
        if node >= rules.operations or time <= e.nodes[node].start or rules.lateness * added >= enough:
            break
        own, operation = e.nodes[node], e.operations[node]
        late = lateness(operation, time)
        added, worst = added + late - lateness(operation, own.start), max(worst, late)
        node, time = own.next, time + operation.duration + own.leg
    return rules.lateness * added + rules.max_lateness * max(0.0, worst - peak)


@kernel
def _scan(e: Engine, node: int, only_after: int, floor: float) -> None:
    """Fills `candidates` with the cheapest places above `floor`. No score is above its true one."""
    rules, cursor = e.rules[0], e.cursor[0]
    own, operation = e.nodes[node], e.operations[node]
    duration, was_late = operation.duration, lateness(operation, own.start)
    ceiling, lax = max(cursor.ceiling, e.totals[0].makespan), 1 + rules.rounding
    first_turn, threshold, cursor.candidates = e.progress[operation.job].first_turn, NEVER, 0
    first_route = 0 if only_after == NONE else e.nodes[only_after].route
    for number in range(first_route, len(e.routes) if only_after == NONE else first_route + 1):
        route, head = e.routes[number], head_of(e, number)
        if not e.able[node, route.machine] or route.until < own.start:
            continue
        if e.nodes[head].next == head + 1 and route.twin != NONE and only_after == NONE:
            twin = head_of(e, route.twin)
            if e.nodes[twin].next == twin + 1:
                continue
        toll = route.lead - route.idle if e.nodes[head].next == head + 1 else 0.0
        change = price_of_change(e, node, number)
        ways_in, ways_out = e.times_into[route.layer, own.stop], e.times[route.layer, own.stop]
        following, last = (head, head + 1) if only_after == NONE else (only_after, e.nodes[only_after].next)
        if cursor.reach and only_after == NONE:  # only so many places, at the route's end
            following = last
            for _ in range(cursor.reach):
                following = following if following == head else e.nodes[following].previous
        while following != last:
            after, before = following, e.nodes[following]
            following = before.next
            behind = e.nodes[following]
            if before.end > own.latest * lax:
                break
            if own.end > behind.latest * lax:
                continue
            way_in, way_out = route.factor * ways_in[before.stop], route.factor * ways_out[behind.stop]
            detour = way_in + way_out - before.leg + toll
            driving = cursor.travel_weight * detour + change
            if not driving < threshold:
                continue
            if rules.lateness * (lateness(operation, before.end) - was_late) >= threshold:
                break

            for breaks in range(before.breaks, route.breaks_end + 1):
                ready = max(own.start, after_breaks(e, before.end, way_in, before.breaks, breaks))
                # Going first at the job, before those that are done by then anyway, gains nothing.
                turn, next_turn = NONE, first_turn
                while next_turn != NONE and e.nodes[next_turn].end <= ready:
                    turn, next_turn = next_turn, e.nodes[next_turn].turn_next
                overruns = False
                while True:
                    start = within_windows(e, operation, ready)
                    end = start + duration
                    overruns = breaks < route.breaks_end and end > e.breaks[breaks].start_by
                    if start >= NEVER or start > own.latest * lax or overruns:
                        break
                    if following < rules.operations:
                        reach = after_breaks(e, end, way_out, breaks, behind.breaks)
                    else:
                        reach = home_at(e, route, end, way_out, breaks)
                    if reach >= NEVER or reach > behind.latest * lax:
                        break
                    late = lateness(operation, start)
                    path = max(start + own.tail, reach + behind.tail)
                    push = max(0.0, reach - behind.start)
                    score = driving + rules.lateness * (late - was_late) + cursor.push_weight * push
                    if (
                        score + rules.makespan * max(0.0, path - ceiling) + cursor.path_weight * path
                        >= threshold
                    ):
                        break
                    fits = True
                    if next_turn != NONE:
                        waiting = e.nodes[next_turn]
                        fits, path = end <= waiting.latest * lax, max(path, end + waiting.tail)
                        score += cursor.push_weight * max(0.0, end - waiting.start)
                    score += rules.makespan * max(0.0, path - ceiling) + cursor.path_weight * path
                    if fits and score < threshold:
                        if rules.lateness or rules.max_lateness:
                            score += _lateness_ahead(e, following, reach, late, threshold - score)
                        luck = uniform(e)
                        score += (
                            1e-9 * luck * (abs(score) + rules.typical_leg * cursor.travel_weight)
                            + 1e-200 * luck
                        )
                        if floor < score < threshold and luck >= cursor.blink:
                            threshold = _offer(e, score, detour, path, after, turn, breaks)
                    if next_turn == NONE:
                        break
                    turn, next_turn = next_turn, e.nodes[next_turn].turn_next
                    ready = max(ready, e.nodes[turn].end)
                if breaks >= behind.breaks and following < rules.operations and not overruns:
                    break


@kernel
def insert(e: Engine, node: int, only_after: int, scans: int) -> float:
    """Puts a floating operation in its best place, or just behind `only_after`.

    Returns what that adds to the cost; NEVER where no place was found in so many scans.
    """
    cursor, totals = e.cursor[0], e.totals[0]
    before = makespan, late, worst = peaks(e)
    ceiling, floor = max(cursor.ceiling, makespan), -NEVER
    for _ in range(scans):
        _scan(e, node, only_after, floor)
        best, least = NONE, NEVER
        # One round more than there are candidates, to go back to the best.
        for k in range(cursor.candidates + 1):
            settled = k == cursor.candidates or e.candidates[k].score >= least
            if settled and best == NONE:
                break
            place = e.candidates[best if settled else k]
            change = price_of_change(e, node, e.nodes[place.after].route)
            certain = change + cursor.travel_weight * place.detour + cursor.path_weight * place.path
            allowance = NEVER if settled else least - certain
            if attach(e, node, place.after, place.turn, place.breaks, allowance):
                more_late, worse = totals.lateness - late, totals.max_lateness - worst
                overshoot = max(0.0, max(place.path, totals.makespan) - ceiling)
                score = max(place.score, certain + weighted(e, overshoot, 0.0, more_late, worse))
                if settled or (
                    score < least and (k + 1 == cursor.candidates or score <= e.candidates[k + 1].score)
                ):
                    keep(e, node)
                    return change + weighted(e, totals.makespan - makespan, place.detour, more_late, worse)
                if score < least:
                    best, least = k, score
            take_back(e, node, before)
            if settled:
                break
        if cursor.candidates < CANDIDATES:
            break
        floor = e.candidates[CANDIDATES - 1].score
    return NEVER
