import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import openshop
from openshop.model.clock import Clock
from openshop.problem.day import Day
from openshop.problem.shop import prepare
from openshop.proofs import depots
from openshop.proofs.day_model import DayModel
from openshop.proofs.known import Known
from openshop.proofs.reach import Reach
from openshop.search.annealers import Annealers
from openshop.search.searcher import Searcher
from tests import oracle, samples
from tests.strategies import instances

pytestmark = pytest.mark.takes(25)
SHAPES = [(1, 5), (2, 4), (2, 4), (3, 3), (4, 2)]
KINDS = ["graph", "matrix", "cactus", "plane", "none"]
general = st.tuples(st.sampled_from(SHAPES), st.booleans()).flatmap(
    lambda drawn: instances(drawn[0][1], drawn[0][0], unrelated=drawn[1], general=True, kinds=KINDS)
)


def solved(instance, **options):
    solution = openshop.solve({**instance, "options": options}).to_dict()
    oracle.assert_sound(instance, solution)
    return solution


@settings(max_examples=3 * settings().max_examples)
@given(general)
def test_small_instances_are_solved_to_the_brute_force_optimum(instance):
    solution, optimum = solved(instance, time_limit=30), oracle.optimum(instance)
    assert oracle.at_most(solution["lower_bound"], optimum)
    assert solution["makespan"] == oracle.near(optimum) or optimum > 2**40
    # CP-SAT's integers are scaled to 40 bits, which cannot tell larger makespans one unit apart.
    assert solution["status"] == "optimal" or optimum > 2**40


@given(general)
def test_without_time_the_bound_is_still_true(instance):
    assert oracle.at_most(solved(instance, time_limit=0)["lower_bound"], oracle.optimum(instance))


@given(general)
def test_the_bound_covers_the_depots_that_are_never_examined(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(depots, "_ENTRIES", 1)
        assert oracle.at_most(solved(instance, time_limit=0.2)["lower_bound"], oracle.optimum(instance))


@given(general)
def test_cp_sat_alone_is_exact(instance):
    shop = prepare(openshop.load(instance))
    day = Day(shop.instance, shop.travel, shop.depots if "network" in instance else np.array([0]))
    if not len(day):
        return
    searcher = Searcher(day, (), 0)
    searcher.complete()
    start = searcher.standing.cost
    # Without the tour's bound, CP-SAT may climb through huge times in small steps, for minutes.
    huge = start > 10**4
    bound, found = DayModel(Reach(day), Known(searcher.plan(), (0,), start), "cost").solve(
        Clock(1 if huge else 60)
    )
    optimum = oracle.optimum(instance)
    assert bound <= optimum * (1 + 1e-14)
    if not huge:
        searcher.follow(found)
        assert bound >= optimum - 1e-10 * start
        assert searcher.standing.cost == pytest.approx(optimum, abs=1e-10 * start)


def test_the_best_depot_may_have_no_job():
    edges = [{"from": "hub", "to": leaf, "time": 10} for leaf in "AB"]
    jobs = [{"location": "A", "durations": [5, None]}, {"location": "B", "durations": [None, 5]}]
    solution = solved({"network": {"type": "graph", "edges": edges}, "jobs": jobs})
    assert (solution["depot"], solution["makespan"], solution["status"]) == ("hub", 25, "optimal")


def test_a_prime_answers_where_it_can_start_at_the_depot():
    solution = solved(samples.two_sites(depot="A"))
    assert (solution["method"]["schedule"], solution["makespan"]) == ("a_prime", 91)


def test_a_job_that_everybody_skips_is_left_out_with_a_warning():
    instance = samples.two_sites(locations=[{"id": "island"}])
    instance["jobs"].append({"id": "idle", "location": "island", "durations": [None, None]})
    solution = solved(instance)
    assert (solution["makespan"], solution["warnings"]) == (91, ["Every machine skips job 'idle'."])


def test_a_given_tour_binds_every_machine():
    solution = solved({**samples.scattered(8, machines=3), "depot": 2}, tour=[3, 1, 4, 0, 5, 2, 6, 7])
    for route in solution["routes"]:
        assert "".join(str(step["location"]) for step in route["steps"]) in "31405267" * 2


@pytest.mark.parametrize("machines", [1, 2, 5, 20])
def test_many_machines_on_roads_come_close_to_their_bound(machines):
    instance = {**samples.on_matrix(samples.road_times(120), 300, machines), "depot": 0}
    solution = openshop.solve(instance)
    assert openshop.verify(instance, solution).feasible
    assert solution.gap < 0.05


@pytest.mark.parametrize("depot", [None, 5, [5, 9000]])
def test_a_large_ring_with_three_machines_needs_no_matrix(depot):
    instance = {
        **samples.ring(12_000),
        "jobs": samples.jobs_at(range(1, 12_000, 2), machines=3),
        "depot": depot,
    }
    for edge in instance["network"]["edges"]:
        edge["time"] = edge["time"][0]
    solution = openshop.solve(instance)
    assert openshop.verify(instance, solution).feasible
    assert solution.gap < 0.01


def test_cp_sat_is_stopped_when_the_search_is_interrupted(monkeypatch):
    """Left alone, it would go on for the whole ten minutes."""

    def fail(annealers, budget):
        if budget.iterations > 30 * 110:  # after the first round, while CP-SAT runs
            raise KeyboardInterrupt

    monkeypatch.setattr(Annealers, "improve", fail)
    instance = samples.on_matrix(samples.road_times(22), machines=5, time_limit=600) | {"depot": 0}
    for job in instance["jobs"]:
        job["durations"] = [1, 1, 1, 1, 1]
    with pytest.raises(KeyboardInterrupt):
        solved(instance, time_limit=600)
