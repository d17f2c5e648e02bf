"""Writes a day into the engine's tables, with a plan in which every job is left out."""

from collections.abc import Collection
from typing import Any

import numpy as np

from openshop.problem.day import Day
from openshop.search.engine.state import BREAK, EDGE, NEVER, NONE, SPAN, Engine, blank_engine
from openshop.search.engine.temper import Temper

_SAMPLED_STOPS = 50
_NOISE = 1e-14  # relative: a start that moves by less has not moved


def engine_for(day: Day, barred: Collection[int]) -> Engine:
    """`barred` jobs are never tried."""
    symmetric = all(travel.symmetric for travel in day.layers)
    e = blank_engine(len(day), len(day.duties), len(day.penalty))._replace(
        able=np.ascontiguousarray(day.able),
        times=day.times,
        times_into=day.times if symmetric else np.ascontiguousarray(day.times.transpose(0, 2, 1)),
        depots=day.depots.astype(np.int32),
    )
    e = e._replace(spans=_operations(day, e), edges=_edges(day, e), breaks=_routes(day, e))
    e = e._replace(needs=_jobs(day, e, barred))
    _rules(day, e)
    _empty_plan(day, e)
    return e


def twin_of(e: Engine) -> Engine:
    """An engine for another thread: the same day and plan, in arrays of its own where they change."""
    shared = Engine._fields[: Engine._fields.index("plans")]
    twin = blank_engine(len(e.pending), len(e.routes), len(e.jobs))
    twin.plans[:], twin.jobs[:] = e.plans, e.jobs
    return twin._replace(**{name: getattr(e, name) for name in shared if name != "jobs"})


def _ranges(table: Any, name: str, counts: Any) -> None:
    table[f"{name}_end"] = np.cumsum(counts)
    table[name] = table[f"{name}_end"] - counts


def _operations(day: Day, e: Engine) -> Any:
    own = e.operations[: len(day)]
    e.operations["due"] = NEVER
    own["duration"], own["due"], own["job"] = day.duration, np.minimum(day.due, NEVER), day.job
    own["earlier_machine"] = day.prices.earlier_machine
    own["opens"] = [spans[0][0] if spans else 0 for spans in day.spans]
    own["closes"] = [min(spans[-1][1], NEVER / 2) if spans else -1 for spans in day.spans]
    _ranges(own, "spans", list(map(len, day.spans)))
    return np.array([span for spans in day.spans for span in spans], SPAN)


def _edges(day: Day, e: Engine) -> Any:
    """Each node's edges ahead, then those from behind. A greatest gap is an edge backwards."""
    arcs = [(gap.first, gap.then, gap.least) for gap in day.start_lags]
    arcs += [(gap.then, gap.first, -gap.most) for gap in day.start_lags if gap.most < np.inf]
    tails, heads, gaps = np.array(arcs).reshape(-1, 3).T
    keys = np.concatenate((2 * tails, 2 * heads + 1))
    order, edges = np.argsort(keys, kind="stable"), np.zeros(len(keys), EDGE)
    edges["node"], edges["gap"] = np.concatenate((heads, tails))[order], np.tile(gaps, 2)[order]
    borders = np.searchsorted(keys[order], np.arange(2 * len(e.operations) + 1))
    for name, column in (("ahead", borders[:-1:2]), ("behind", borders[1::2]), ("behind_end", borders[2::2])):
        e.operations[name] = column
    return edges


def _routes(day: Day, e: Engine) -> Any:
    latest: dict[Any, int] = {}
    abilities = [column.tobytes() for column in day.able.T]
    for number, (duty, route) in enumerate(zip(day.duties, e.routes, strict=True)):
        machine = duty.machine
        route["machine"], route["layer"] = machine, day.layer[machine]
        route["factor"], route["until"] = (
            day.instance.travel_factors[machine],
            min(day.lenient(duty.until), NEVER / 2),
        )
        route["lead"], route["idle"] = duty.lead, duty.idle
        remembered = machine if day.weights.changes and day.rules.previous else None
        kind = (abilities[machine], route["layer"], route["factor"], remembered, *duty[2:])
        route["twin"], latest[kind] = latest.get(kind, NONE), number
    _ranges(e.routes, "breaks", [len(duty.breaks) for duty in day.duties])
    pauses = [pause for duty in day.duties for pause in duty.breaks]
    return np.array([(duration, opens, day.lenient(start_by)) for duration, opens, start_by in pauses], BREAK)


def _jobs(day: Day, e: Engine, barred: Collection[int]) -> Any:
    pairs = {(link.then.job, link.first.job) for link in day.rules.links if link.then.job != link.first.job}
    waiting, awaited = np.array(sorted(pairs), np.int32).reshape(-1, 2).T
    _ranges(e.jobs, "operations", np.diff(day.first_of_job))
    _ranges(e.jobs, "needs", np.bincount(waiting, minlength=len(e.jobs)))
    e.jobs["penalty"], e.jobs["takes_turns"] = np.minimum(day.penalty, NEVER), day.disjunctive
    e.jobs["barred"][list(barred)] = e.jobs["needed"][awaited] = 1
    return awaited.copy()


def _rules(day: Day, e: Engine) -> None:
    rules, weights, can_be_late = e.rules[0], day.weights, (day.due < np.inf).any()
    rules["makespan"], rules["travel"] = weights.makespan, weights.travel
    rules["lateness"], rules["max_lateness"] = (
        weights.lateness * can_be_late,
        weights.max_lateness * (can_be_late or day.prices.sunk.max_lateness > 0),
    )
    rules["changes"] = weights.changes if day.rules.previous else 0
    rules["sunk_cost"], rules["sunk_makespan"], rules["sunk_lateness"] = day.prices.sunk
    rules["rounding"], rules["typical_leg"] = 0 if day.whole else _NOISE, _typical_leg(day)
    rules["operations"], rules["has_needs"], rules["has_breaks"] = (
        len(day),
        len(e.needs) > 0,
        len(e.breaks) > 0,
    )
    rules["has_deadlines"] = (
        min(e.operations["closes"][: len(day)].min(), e.routes["until"].min()) < NEVER / 2
    )
    rules["has_jumps"] = len(e.breaks) > 0 or max(map(len, day.spans)) > 1
    # Operations without length can wait for each other in a circle too.
    entangled = day.disjunctive[day.job] | (e.operations["ahead"] < e.operations["behind_end"])[: len(day)]
    lost = 0 if day.whole else 1e-12 * (day.duration.sum() + day.rule_times().max() + rules["typical_leg"])
    instant = (day.duration[entangled] <= lost).any() or any(gap.least <= lost for gap in day.start_lags)
    rules["has_cycles"] = instant or any(gap.most < np.inf for gap in day.start_lags)
    e.temper[0] = temper_of(day, rules, entangled.mean())


def temper_of(day: Day, rules: Any, entangled: float) -> Temper:
    """`entangled` is the share of operations that may have to wait for others."""
    temper = Temper(whole_jobs_chance=0.9 if len(day) <= 2 * len(day.penalty) else 0.2)
    if not rules["typical_leg"]:
        temper = temper._replace(path_weight=0.1)
    if rules["makespan"] <= rules["travel"] or entangled <= 0.5:
        return temper
    # Where crews wait for each other, any move is felt everywhere, and a melted plan is slow to settle.
    if rules["typical_leg"]:
        cool = temper._replace(first_heat=0.05, last_heat=0.025, spread_chance=0.4, timeless_chance=0.05)
        return cool._replace(busy_guide=0.5, travel_guide=1.5, thrift_decades=0.7)
    temper = temper._replace(first_heat=0.3, last_heat=0.03)
    beyond_paths = (
        "travel",
        "lateness",
        "max_lateness",
        "changes",
        "sunk_makespan",
        "has_deadlines",
        "has_jumps",
        "has_cycles",
    )
    if any(rules[name] for name in beyond_paths):
        return temper
    # The critical path says most where only the order on each machine is open.
    if day.disjunctive.any():
        return temper._replace(walk_chance=0.03, walk_patience=0.2)
    return temper._replace(walk_chance=1, walk_patience=15)


def _typical_leg(day: Day) -> float:
    """From a stop to one of its nearer neighbours. 0 only where there is no travel."""
    rows = np.sort(day.times[0, : day.nowhere : day.nowhere // _SAMPLED_STOPS + 1], axis=1)
    near = [ways[:8][-1] for row in rows if (ways := row[(row > 0) & (row < np.inf)]).size]
    return float(np.median(near)) if near else 0.0


def _empty_plan(day: Day, e: Engine) -> None:
    for name in ("next", "previous", "route", "turn_next", "turn_previous"):
        e.nodes[name] = NONE
    own, heads, ends = e.nodes[: len(day)], e.nodes[len(day) :: 2], e.nodes[len(day) + 1 :: 2]
    own["start"], own["end"], own["stop"] = -NEVER, -NEVER, day.stop
    opens = [duty.opens for duty in day.duties]
    e.operations["opens"][len(day) :] = np.repeat(opens, 2)
    for part in (heads, ends):
        part["start"], part["end"], part["latest"] = opens, opens, e.routes["until"]
        part["route"], part["breaks"], part["planned"] = np.arange(len(opens)), e.routes["breaks"], 1
    heads["stop"], ends["stop"] = [duty.start for duty in day.duties], [duty.end for duty in day.duties]
    ends["previous"] = len(day) + 2 * np.arange(len(opens))
    heads["next"] = ends["previous"] + 1
    e.progress["first_turn"], e.progress["planned"] = NONE, np.diff(day.first_of_job) == 0
    e.totals["makespan"], e.totals["max_lateness"] = day.prices.sunk.makespan, day.prices.sunk.max_lateness
    e.totals["depot"], e.record["missing"] = NONE, len(e.jobs) + 1
