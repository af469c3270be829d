"""The cases and files that tests and benchmarks are built from."""
