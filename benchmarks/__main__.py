import os
import platform
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from benchmarks import general, imports, linear, slots, throughput, tours
from benchmarks.bench import Bench
from benchmarks.days import quality, resources, sets, speed
from benchmarks.days.peers.processes import CP_SAT, PYVRP, VROOM

Section = Callable[[Bench], None]

DAY_SECTIONS: dict[str, Section] = {
    "ordinary": quality.ordinary,
    "overloaded": quality.overloaded,
    "long-weeks": quality.long_weeks,
    "deliveries": partial(quality.routing, sets.DELIVERIES, 0.5),
    "mixed-fleets": partial(quality.routing, sets.MIXED_FLEETS, 1),
    "territories": partial(quality.routing, sets.TERRITORIES, 1.5),
    "thousand": partial(quality.routing, sets.THOUSAND, 3),
    "prizes": partial(quality.routing, sets.PRIZES, 2.5),
    "shipments": partial(quality.routing, sets.SHIPMENTS, 3),
    "paid": quality.paid,
    "everything": quality.everything,
    "flexible-shops": quality.flexible_shops,
    "italy-strict": quality.italy_strict,
    "home-care": quality.home_care,
    "italy": quality.italy,
    "windows": quality.windows,
    "job-shops": quality.job_shops,
    "equal-crews": quality.equal_crews,
    "crowded": quality.crowded,
    "in-order": quality.in_order,
    "one-second": quality.one_second,
    "day-time-limit": resources.time_limit,
    "growth": resources.growth,
    "iterations": speed.iterations,
}
SECTIONS: dict[str, Section] = {
    "linear": linear.algorithms,
    "cactus": linear.cacti,
    "tsplib": tours.tsplib,
    "towns": tours.towns,
    "cities": tours.cities,
    "large": tours.large,
    "proofs": tours.proofs,
    "time-limit": tours.time_limit,
    "peers": tours.peers,
    "small": general.small,
    "depots": general.depots,
    "taillard": general.taillard,
    "equal-time": general.equal_time,
    "cache": throughput.cache_hits,
    "batch": throughput.batches,
    "overload": throughput.overload,
    "slots": slots.slots,
    "imports": imports.imports,
    **DAY_SECTIONS,
    "one-minute": quality.one_minute,
}
_TOUR_SOLVERS = "tour-solvers"
_PEERS = (PYVRP.name, VROOM.name, CP_SAT.name, _TOUR_SOLVERS)
_COMPARISONS = {"peers": _TOUR_SOLVERS, "equal-time": CP_SAT.name}  # these measure nothing without their peer


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option("--quick", is_flag=True, help="A fixed sample of each set of working days.")
@click.option("--peers/--no-peers", default=True, help="Whether to run other solvers beside ours.")
@click.option(
    "--peer",
    "chosen",
    multiple=True,
    type=click.Choice(_PEERS, case_sensitive=False),
    help="Run only this other solver. May be repeated.",
)
def main(data: Path, sections: tuple[str, ...], quick: bool, peers: bool, chosen: tuple[str, ...]) -> None:
    """Run the benchmarks, or some SECTIONS, on the DATA folder that docs/performance.md describes.

    The exit status is 1 where a target is missed by more than noise.
    """
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(data, Path(scratch), quick, (chosen or _PEERS) if peers else ())
        for name in sections or (DAY_SECTIONS if quick else SECTIONS):
            if name in _COMPARISONS and _COMPARISONS[name] not in bench.peers:
                continue
            print(f"\n## {name}", flush=True)
            began = time.perf_counter()
            try:
                SECTIONS[name](bench)
            except Exception:  # one broken section must not cost a long run its others
                traceback.print_exc()
                bench.missed.append(f"{name} failed")
            print(f"({time.perf_counter() - began:.0f} s)", flush=True)
    print(f"\nMissed: {'; '.join(bench.missed) or 'nothing'}")
    sys.exit(bool(bench.missed))


if __name__ == "__main__":
    main()
