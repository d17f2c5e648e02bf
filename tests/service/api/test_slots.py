from concurrent.futures import ThreadPoolExecutor

from service.api.slots import Slots
from tests.servers import until


def test_an_owner_who_holds_every_slot_does_not_block_another():
    slots = Slots(2, wait_seconds=0)
    assert [slots.acquire("greedy") for _ in range(3)] == [True, True, False]
    assert slots.acquire("modest")
    assert not slots.acquire("modest")


def test_a_freed_slot_goes_to_the_owner_who_has_none_however_many_wait():
    slots = Slots(1, wait_seconds=30)
    assert slots.acquire("greedy") and slots.acquire("other")

    def use(owner):
        granted = slots.acquire(owner)
        if granted and owner == "greedy":
            slots.release(owner)
        return granted

    with ThreadPoolExecutor(8) as pool:
        crowd = [pool.submit(use, "greedy") for _ in range(7)]
        assert [future.result() for future in until(lambda: [f for f in crowd if f.done()])] == [False]
        modest = pool.submit(use, "modest")
        slots.release("other")
        assert modest.result(timeout=20)
        assert sum(future.done() for future in crowd) == 1
        slots.release("modest")
        slots.release("greedy")
    assert sum(future.result() for future in crowd) == 6
