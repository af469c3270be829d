"""The options that `study` and `optimize` share."""

import argparse


def add_study_options(parser: argparse.ArgumentParser) -> None:
    """The study file, and the choice between this machine and a cluster."""
    parser.add_argument("study", metavar="STUDY", help="a study file (TOML)")
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=int, metavar="N", help="processes on this machine (default: one a core)"
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="of a Dask cluster, such as tcp://127.0.0.1:8786"
    )
