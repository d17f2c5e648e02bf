import os
import platform
import sys
import tempfile
import time
from pathlib import Path

import click

from benchmarks import general, linear, throughput, tours
from benchmarks.bench import Bench
from benchmarks.days import quality, resources

DAY_SECTIONS = {
    "home-care": quality.home_care,
    "italy": quality.italy,
    "windows": quality.windows,
    "job-shops": quality.job_shops,
    "equal-crews": quality.equal_crews,
    "fleets": quality.fleets,
    "crowded": quality.crowded,
    "in-order": quality.in_order,
    "one-second": quality.one_second,
    "day-time-limit": resources.time_limit,
    "growth": resources.growth,
}
SECTIONS = {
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
    **DAY_SECTIONS,
    "one-minute": quality.one_minute,
}
_COMPARISONS = ("peers", "equal-time")  # these measure nothing without a peer


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option("--quick", is_flag=True, help="A fixed sample of each set of working days: five minutes.")
@click.option("--peers/--no-peers", default=True, help="Whether to run other solvers beside ours.")
def main(data: Path, sections: tuple[str, ...], quick: bool, peers: bool) -> None:
    """Run the benchmarks, or some SECTIONS, on the DATA folder that docs/performance.md describes.

    The exit status is 1 where a target is missed by more than noise.
    """
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(data, Path(scratch), quick, peers)
        for name in sections or (DAY_SECTIONS if quick else SECTIONS):
            if name in _COMPARISONS and not peers:
                continue
            print(f"\n## {name}", flush=True)
            began = time.perf_counter()
            SECTIONS[name](bench)
            print(f"({time.perf_counter() - began:.0f} s)")
    print(f"\nMissed: {'; '.join(bench.missed) or 'nothing'}")
    sys.exit(bool(bench.missed))


if __name__ == "__main__":
    main()
