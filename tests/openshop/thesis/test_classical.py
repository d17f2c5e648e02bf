from itertools import groupby, permutations

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import openshop
from openshop.model.instance import CLASSICAL_ALGORITHMS
from tests import oracle
from tests.strategies import numbers, rows, small

pytestmark = pytest.mark.takes(10)

DOMINANT = [[1, 2], [50, 60], [3, 0]]


def shops(test):
    cases = st.lists(rows(st.one_of(st.integers(0, 3), small), 2), min_size=1, max_size=9)
    for durations in ([[0, 0]], [[4, 5]], [[0, 0]] * 3, DOMINANT, DOMINANT[1:]):
        test = example(durations)(test)
    return settings(max_examples=3 * settings().max_examples)(given(cases)(test))


def routes(durations, algorithm):
    return openshop.solve(openshop.from_arrays(durations, algorithm=algorithm)).routes


def ends_and_starts(route):
    by_job = np.argsort(route.jobs)
    return route.end[by_job], route.start[by_job]


def diagonal_order(leader, other):
    """The leader's order, if the other's is the same with the first job last and is first elsewhere."""
    order = leader.jobs.tolist()
    in_turn = (other.end[:-1] <= leader.start[1:]).all() and leader.end[0] <= other.start[-1]
    return order if other.jobs.tolist() == order[1:] + order[:1] and in_turn else None


def is_rotation(order):
    return order is not None and order == [(order[0] + k) % len(order) for k in range(len(order))]


@pytest.mark.parametrize("algorithm", CLASSICAL_ALGORITHMS)
@settings(max_examples=3 * settings().max_examples)
@given(numbers.flatmap(lambda number: st.lists(rows(number, 2), min_size=1, max_size=10)))
def test_each_algorithm_reaches_the_lower_bound(algorithm, durations):
    instance = {"jobs": [{"durations": pair} for pair in durations], "options": {"algorithm": algorithm}}
    solution = openshop.solve(instance).to_dict()
    oracle.assert_sound(instance, solution)
    assert solution["makespan"] == oracle.near(oracle.thesis_bound(instance))
    assert solution["method"]["schedule"] == algorithm


@pytest.mark.parametrize(
    ("algorithm", "a", "b", "makespan"),
    [
        ("gonzalez_sahni", (3, 1, 1), (2, 1, 1), 5),
        ("de_werra", (1, 7, 7, 8), (2, 9, 9, 9), 29),
        ("soper", (1, 1, 2), (1, 1, 2), 4),
    ],
)
def test_the_counterexamples_to_the_printed_versions(algorithm, a, b, makespan):
    assert max(route.finish for route in routes(np.column_stack((a, b)), algorithm)) == makespan


@shops
def test_a_keeps_the_cyclic_order_and_its_busier_machine_never_waits(durations):
    first, second = routes(durations, "a")
    leader, other = (second, first) if first.work <= second.work else (first, second)
    assert is_rotation(diagonal_order(leader, other))
    assert leader.wait == 0


@shops
def test_soper_stops_at_the_first_flow_shop_that_fits(durations):
    first, second = routes(durations, "soper")
    order = diagonal_order(second, first)
    assert is_rotation(order)
    count = len(durations)
    for turn in range((order[0] + 1) % count):
        a = b = 0
        for job in range(turn, turn + count - 1):
            a += durations[job % count][0]
            b = max(a, b) + durations[job % count][1]
        assert b > max(first.work, second.work)


@shops
def test_gonzalez_sahni_has_its_diagonal_job_and_then_its_two_sets(durations):
    first, second = routes(durations, "gonzalez_sahni")
    longest = max(map(min, durations))

    def has_layout(order, in_first_set):
        sets = [(durations[job][0] <= durations[job][1]) == in_first_set for job in order or []]
        return (
            order and sets[0] and sets == sorted(sets, reverse=True) and min(durations[order[0]]) == longest
        )

    assert has_layout(diagonal_order(second, first), True) or has_layout(diagonal_order(first, second), False)


@shops
def test_pinedo_schrage_is_dense_and_puts_off_the_longest_operation(durations):
    both = routes(durations, "pinedo_schrage")
    for route, other in permutations(both):
        busy_until, busy_from = ends_and_starts(other)
        for step in np.flatnonzero(route.start > route.arrival):
            for job in route.jobs[step:]:
                assert busy_from[job] <= route.arrival[step] and route.start[step] <= busy_until[job]
    late, job = divmod(np.array(durations).T.argmax(), len(durations))
    assert both[1 - late].jobs[0] == job
    assert job in both[late].jobs[-2:]


@shops
def test_de_werra_has_three_blocks(durations):
    first, second = routes(durations, "de_werra")
    lengths = np.sum(durations, axis=1)
    middle = np.count_nonzero(lengths.cumsum() <= max(first.work, second.work, lengths.max()))
    on_m1, on_m2 = ([block for block, _ in groupby(np.sign(r.jobs - middle))] for r in (first, second))
    assert len(on_m1) == len(set(on_m1))
    (a_end, a_start), (b_end, b_start) = ends_and_starts(first), ends_and_starts(second)

    def runs_first_on_m1(block):
        inside = np.sign(np.arange(len(durations)) - middle) == block
        return (a_end <= b_start)[inside].all() and (b_end <= a_start)[~inside].all()

    # The first block may be an empty one.
    assert (on_m2 == on_m1[1:] + on_m1[:1] and runs_first_on_m1(on_m1[0])) or (
        on_m2 == on_m1 and len(on_m1) < 3 and runs_first_on_m1(None)
    )
