"""Speed, memory and quality against their targets: `python -m benchmarks DATA`."""
