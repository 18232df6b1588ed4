"""A busy centre on one machine: `python -m benchmarks.load --help`."""
