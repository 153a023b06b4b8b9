"""Benchmarks. Run `python -m benchmarks --help`; each wants an otherwise idle machine."""
