"""The sets: their limits, their peers, and the sample that the quick form takes."""

import gzip
import json
from typing import NamedTuple

from benchmarks.bench import Bench, Json
from benchmarks.days.peers.processes import CP_SAT, PYVRP, VROOM, Peer


class Case(NamedTuple):
    name: str
    best: float | None  # the cost of the best plan that is known
    instance: Json

    @property
    def jobs(self) -> int:
        return len(self.instance["jobs"])


class DaySet(NamedTuple):
    name: str
    seconds: float
    sample: tuple[str, ...]
    peers: tuple[Peer, ...] = (CP_SAT,)
    reference: str = "the best published"  # what its excess is over

    def cases(self, bench: Bench) -> list[Case]:
        lines = gzip.decompress((bench.data / "days" / f"{self.name}.jsonl.gz").read_bytes()).splitlines()
        cases = [Case(row["name"], row["best"], row["instance"]) for row in map(json.loads, lines)]
        return [case for case in cases if not bench.quick or case.name in self.sample]


_ROUTERS = (PYVRP, VROOM)
_OUR_OWN = "our own earlier best"
_OF_THE_RUN = "the best of this run"

HOME_CARE = DaySet("home-care", 10, ("mankowska-10_1", "mankowska-25_1", "mankowska-100_1"))
ITALY = DaySet("italy", 10, ("rome-44",))
ITALY_STRICT = DaySet("italy-strict", 10, ("rome-44",), _ROUTERS)
WINDOWS = DaySet("windows", 2, ("rc_205.3", "n150w120.001"), (PYVRP, CP_SAT))
JOB_SHOPS = DaySet("job-shops", 10, ("ft10", "ta01js"))
EQUAL_CREWS = DaySet("equal-crews", 2, ("eil51-3", "eil51-5"))
CROWDED = DaySet("crowded", 2, ("barcelona-12x6", "barcelona-20x5"), reference=_OF_THE_RUN)
IN_ORDER = DaySet(
    "in-order", 2, ("barcelona-10x2-in-order", "barcelona-50x2-in-order"), reference=_OF_THE_RUN
)
FLEXIBLE_SHOPS = DaySet("flexible-shops", 10, ("mk01",), _ROUTERS)
DELIVERIES = DaySet("deliveries", 10, ("CVRP-X-n101-k25",), _ROUTERS)
MIXED_FLEETS = DaySet("mixed-fleets", 10, ("HFVRP-X115-HVRP",), _ROUTERS)
TERRITORIES = DaySet("territories", 10, ("SDVRPTW-PR02",), _ROUTERS)
THOUSAND = DaySet("thousand", 10, ("VRPTW-R1_10_1",), _ROUTERS)
PRIZES = DaySet("prizes", 10, ("PCVRPTW-RC1_10_3",), _ROUTERS)
SHIPMENTS = DaySet("shipments", 10, ("bar-n100-1",), _ROUTERS)
ORDINARY = DaySet("ordinary", 10, ("barcelona-40-6-driving",), _ROUTERS, _OUR_OWN)
OVERLOADED = DaySet("overloaded", 10, ("barcelona-30-4-driving-full",), _ROUTERS, _OUR_OWN)
LONG_WEEKS = DaySet("long-weeks", 10, ("barcelona-1000-25-driving-week-full",), _ROUTERS, _OUR_OWN)
PAID = DaySet("paid", 10, ("barcelona-60-8-paid",), _ROUTERS, _OF_THE_RUN)
EVERYTHING = DaySet("everything", 10, ("barcelona-40-6-rules-pairs",), _ROUTERS, _OF_THE_RUN)
