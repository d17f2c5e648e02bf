"""Writes a day into an engine, whose plans leave out every request."""

from collections.abc import Collection
from math import inf

import numpy as np

from openshop.model.numeric import Floats
from openshop.problem.day import ROUNDING, Day
from openshop.search.engine import requests
from openshop.search.engine.state import (
    Annealing,
    Candidate,
    Changes,
    Engine,
    Guides,
    InsertionWeights,
    Neighbourhood,
    PathEntry,
    Pending,
    Quote,
    Scan,
    TabuMove,
    TabuSearch,
    Timing,
    Undo,
)
from openshop.search.parameters import MAX_CANDIDATES, NEIGHBOURS, TABU_SLOTS, Structure, for_day
from openshop.search.rules import breaks, hooks, lags
from openshop.search.rules.hooks import RuleTables
from openshop.search.state.containers import NONE, Heap, IndexSet, Random
from openshop.search.state.plan import NEVER, Duty, Node, Place, PlanState, Route, Totals, Travel
from openshop.search.state.records import Table, as_bytes, assign

_SAMPLED_STOPS = 50


def engine_for(day: Day, excluded: Collection[int], like: Engine | None = None) -> Engine:
    """The `excluded` jobs are never tried. `like` is an engine of the same day, to share tables with."""
    wanted = like.requests if like else requests.prepare(day, excluded)
    rules = hooks.prepare(day)
    plan = _empty_plan(day, rules, wanted.ranks, like.plan.travel if like else _travel(day))
    nodes, routes, count = len(plan.nodes), len(plan.routes), len(wanted.rows)
    typical_leg = like.neighbourhood.typical_leg if like else _typical_leg(day)
    has_deadlines = bool(plan.nodes["deadline"][plan.nodes["deadline"] > -NEVER].min(initial=inf) < NEVER / 4)
    return Engine(
        plan=plan,
        accepted=copy_of(plan),
        incumbent=copy_of(plan),
        spare_plan=copy_of(plan),
        since_accepted=Changes(routes=IndexSet.below(routes), requests=IndexSet.below(count)),
        since_incumbent=Changes(routes=IndexSet.below(routes), requests=IndexSet.below(count)),
        missing=IndexSet.below(count),
        declined=IndexSet.below(count),
        excluded=IndexSet.of(np.flatnonzero(wanted.rows["excluded"]), count),
        makespan_weight=day.weights.makespan,
        sunk_cost=day.prices.sunk.cost,
        depots=day.depots,
        requests=wanted,
        rules=rules,
        parameters=for_day(_structure(day, plan, rules, count, typical_leg > 0, has_deadlines)),
        random=Random(),
        guides=Guides(),
        weights=InsertionWeights(),
        annealing=Annealing(absences=np.zeros(count), shortfall=np.zeros(wanted.ranks), route_limit=routes),
        neighbourhood=Neighbourhood(
            typical_leg=typical_leg,
            typical_step=typical_leg + day.duration.mean() or 1,
            lists=np.full((len(day), min(len(day), NEIGHBOURS)), NONE, np.int32),
            everyone=np.arange(len(day)),
            ruined=IndexSet.below(routes),
            spare=IndexSet.below(routes),
            frozen=np.zeros(routes),
            foreign=np.zeros(count),
        ),
        pending=Pending(
            queue=Heap.below(len(day)),
            refused=IndexSet.below(count),
            spent=np.zeros(count),
            stretch=np.zeros(len(day)),
        ),
        timing=Timing(
            needs_slack=has_deadlines or day.weights.makespan > 0,
            may_loosen=rules.breaks.applies,
            queue=Heap.below(nodes),
            touched=IndexSet.below(nodes),
            stale=IndexSet.below(routes),
        ),
        undo=Undo(
            nodes=IndexSet.below(nodes),
            starts=np.zeros(nodes),
            breaks=np.zeros(nodes),
            routes=Route.table(routes),
            totals=Totals(),
        ),
        scan=Scan(
            candidates=Candidate.table(MAX_CANDIDATES),
            place=Place(),
            quotes=Quote.table(routes),
            place_scanned=np.zeros(nodes),
            type_scanned=np.zeros(routes),
        ),
        tabu=TabuSearch(
            reassigns=day.able.sum() > len(day) or routes > len(day.rules.machines),
            move=TabuMove(),
            path=PathEntry.table(len(day)),
            tabu_until=np.zeros(TABU_SLOTS),
            order=np.zeros(len(day) + 1),
            waiting_for=np.zeros(len(day)),
        ),
    )


def copy_of(plan: PlanState) -> PlanState:
    own = {
        "nodes": Node.table(len(plan.nodes)),
        "routes": Route.table(len(plan.routes)),
        "first_at_job": np.zeros(len(plan.first_at_job)),
        "missing": np.zeros(len(plan.missing)),
        "totals": Totals(),
    }
    copy = PlanState(**plan.fields() | own)
    copy_into(copy, plan)
    return copy


def copy_into(target: PlanState, source: PlanState) -> None:
    as_bytes(target.nodes)[:], as_bytes(target.routes)[:] = as_bytes(source.nodes), as_bytes(source.routes)
    target.first_at_job[:], target.missing[:] = source.first_at_job, source.missing
    assign(target.totals, source.totals)


def _travel(day: Day) -> Travel:
    def both_ways(tables: Floats, symmetric: bool) -> tuple[Floats, Floats]:
        rows = tables.reshape(-1, tables.shape[-1])
        return rows, rows if symmetric else tables.transpose(0, 2, 1).reshape(rows.shape)

    times_from, times_to = both_ways(day.times, all(travel.symmetric for travel in day.layers))
    distances_from = distances_to = np.zeros((0, 0))
    if day.counts_distance:
        symmetric = all(travel.distances and travel.distances.symmetric for travel in day.layers)
        distances_from, distances_to = both_ways(day.distances, symmetric)
    return Travel(
        counts_distance=day.counts_distance,
        times_from=times_from,
        times_to=times_to,
        distances_from=distances_from,
        distances_to=distances_to,
    )


def _duties(day: Day) -> Table[Duty]:
    machines = np.array([duty.machine for duty in day.duties], np.intp)
    opens = np.array([duty.opens for duty in day.duties])
    until = np.minimum([day.lenient(duty.until) for duty in day.duties], NEVER / 2)
    crew_types = day.crew_type
    # These rules tell apart machines that are otherwise alike.
    if day.staffing.groups or day.staffing.apart or day.weights.imbalance or day.rules.previous:
        crew_types = np.unique(crew_types * len(day.rules.machines) + machines, return_inverse=True)[1]
    return Duty.table(
        len(machines),
        machine=machines,
        crew_type=crew_types,
        first_row=day.layer[machines] * (day.nowhere + 1),
        factor=day.instance.travel_factors[machines],
        opens=opens,
        until=until,
        room=until * (1 + ROUNDING) - opens - list(map(breaks.due_in_a_full_shift, day.duties)),
        per_travel=np.array([rates.per_travel for rates in day.prices.rates])[machines],
        per_distance=np.array([rates.per_distance for rates in day.prices.rates])[machines],
        activation=day.prices.activation,
        idle=day.prices.idle,
        idle_finish=[duty.idle_finish for duty in day.duties],
        lead_travel=[duty.lead for duty in day.duties],
        idle_travel=[duty.idle for duty in day.duties],
    )


def _empty_plan(day: Day, rules: RuleTables, ranks: int, travel: Travel) -> PlanState:
    duties, count = _duties(day), len(day)
    links = dict.fromkeys(("next", "previous", "route", "job_next", "job_previous"), NONE)
    nodes = Node.table(count + 2 * len(duties), **links)
    operations, starts, ends = nodes[:count], nodes[count::2], nodes[count + 1 :: 2]

    operations["start"] = operations["end"] = -NEVER
    operations["stop"], operations["setup"] = day.stop, day.setup[day.stop]
    operations["duration"], operations["longest"] = rules.staffing.shortest, rules.staffing.longest
    operations["release"] = [windows[0].opens if windows else 0 for windows in day.windows]
    operations["deadline"] = [min(spans[-1][1], NEVER / 2) if spans else -NEVER for spans in day.spans]
    operations["latest"] = operations["deadline"]
    operations["many_windows"] = [len(windows) > 1 for windows in day.windows]
    operations["linked"][lags.linked_operations(day)] = True

    for part in (starts, ends):
        part["start"] = part["end"] = duties["opens"]
        part["latest"] = part["deadline"] = duties["until"]
        part["route"], part["planned"] = np.arange(len(duties)), True
    starts["stop"], ends["stop"] = [duty.start for duty in day.duties], [duty.end for duty in day.duties]
    ends["previous"] = count + 2 * np.arange(len(duties))
    starts["next"] = ends["previous"] + 1
    return PlanState(
        operations=count,
        nodes=nodes,
        routes=Route.table(
            len(duties), cost=duties["idle"], finish=duties["idle_finish"], driven=duties["idle_travel"]
        ),
        first_at_job=np.full(len(day.penalty), NONE),
        missing=np.zeros(ranks),
        totals=Totals(depot=NONE),
        duties=duties,
        travel=travel,
    )


def _typical_leg(day: Day) -> float:
    rows = np.sort(day.times[0, : day.nowhere : day.nowhere // _SAMPLED_STOPS + 1], axis=1)
    near = [ways[:8][-1] for row in rows if (ways := row[(row > 0) & (row < inf)]).size]
    return float(np.median(near)) if near else float(day.setup.max())


def _structure(
    day: Day, plan: PlanState, rules: RuleTables, requests: int, has_travel: bool, has_deadlines: bool
) -> Structure:
    duties, has_jumps = plan.duties, rules.breaks.applies or bool(plan.nodes["many_windows"].any())
    beyond_paths = (
        has_deadlines,
        has_jumps,
        *(duties[name].any() for name in ("per_travel", "per_distance", "activation", "idle", "idle_finish")),
        *(rule.applies for rule in (rules.lateness, rules.groups, rules.limits, rules.loads, rules.wages)),
        rules.lags.cyclic,
        rules.staffing.priced,
        rules.balance.weight,
    )
    return Structure(
        operations=len(day),
        requests=requests,
        has_travel=has_travel,
        by_makespan=day.weights.makespan > duties["per_travel"].max(),
        by_lateness=rules.lateness.applies,
        linked_share=float(plan.nodes["linked"].sum() / len(day)),
        estimates_are_exact=not (has_jumps or rules.lags.applies or rules.lateness.applies),
        is_shop=not any(beyond_paths),
        has_disjunctive_jobs=bool(day.disjunctive.any()),
    )
