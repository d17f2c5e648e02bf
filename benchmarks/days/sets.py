"""The public sets: their limits, their peers, and the sample that the quick form takes."""

import gzip
import json
from typing import NamedTuple

from benchmarks.bench import Bench, Json
from benchmarks.days.peers.processes import CP_SAT, PYVRP, VROOM, Peer


class Case(NamedTuple):
    name: str
    best: float | None  # the cost of the best published plan
    instance: Json

    @property
    def jobs(self) -> int:
        return len(self.instance["jobs"])


class DaySet(NamedTuple):
    name: str
    seconds: float
    sample: tuple[str, ...]
    peers: tuple[Peer, ...] = (CP_SAT,)

    def cases(self, bench: Bench) -> list[Case]:
        lines = gzip.decompress((bench.data / "days" / f"{self.name}.jsonl.gz").read_bytes()).splitlines()
        cases = [Case(row["name"], row["best"], row["instance"]) for row in map(json.loads, lines)]
        return [case for case in cases if not bench.quick or case.name in self.sample]


HOME_CARE = DaySet("home-care", 10, ("mankowska-10_1", "mankowska-25_1", "mankowska-100_1"))
ITALY = DaySet("italy", 10, ("rome-44",))
WINDOWS = DaySet("windows", 2, ("rc_205.3", "n150w120.001"), (PYVRP, CP_SAT))
JOB_SHOPS = DaySet("job-shops", 10, ("ft10", "ta01js"))
EQUAL_CREWS = DaySet("equal-crews", 2, ("eil51-3", "eil51-5"))
FLEETS = DaySet("fleets", 10, ("r2_2_1",), (PYVRP, VROOM, CP_SAT))
CROWDED = DaySet("crowded", 2, ("barcelona-12x6", "barcelona-20x5"))
IN_ORDER = DaySet("in-order", 2, ("barcelona-10x2-in-order", "barcelona-50x2-in-order"))
