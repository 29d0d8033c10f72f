"""Side-by-side timings against other solvers. Run `python -m benchmarks --help` in the clone."""
