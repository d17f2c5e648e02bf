import os
import platform
import sys
import tempfile
from pathlib import Path

import click

from benchmarks import general, linear, throughput, tours
from benchmarks.bench import Bench

SECTIONS = {
    "linear": linear.algorithms,
    "cactus": linear.cacti,
    "tsplib": tours.tsplib,
    "towns": tours.towns,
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
}


@click.command()
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
def main(data: Path, sections: tuple[str, ...]) -> None:
    """Run the benchmarks, or some SECTIONS, on the DATA folder that docs/performance.md describes.

    The exit status is 1 where a target is missed.
    """
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(data, Path(scratch))
        for name in sections or SECTIONS:
            print(f"\n## {name}", flush=True)
            SECTIONS[name](bench)
    print(f"\nMissed: {'; '.join(bench.missed) or 'nothing'}")
    sys.exit(bool(bench.missed))


if __name__ == "__main__":
    main()
