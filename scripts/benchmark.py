#!/usr/bin/env python3
"""Times tifiss-repro against NGSolve, and against itself over sizes and threads."""

import argparse
from pathlib import Path

import environment
from benchmarks import accuracy, collocation, linear, multilevel, output, scaling

QUICK = ["accuracy", "linear", "multilevel", "collocation"]
PARTS = [*QUICK, "stages", "growth", "expression", "bound"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only a small case of each comparison")
    parser.add_argument("--only", nargs="+", choices=PARTS, help="the tables to make")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each case, of which the fastest counts")
    parser.add_argument("--figure", type=Path, default=Path("benchmark.png"), help="where to draw error against time")
    arguments = parser.parse_args()
    environment.enter("benchmark")
    quick, repeats = arguments.quick, max(arguments.repeats, 1)
    parts = arguments.only or (QUICK if quick else PARTS)

    charts: dict[str, output.Chart] = {}
    if "accuracy" in parts:
        charts |= accuracy.compare(accuracy.FEW if quick else accuracy.ALL, repeats)
    if "linear" in parts:
        charts |= linear.compare(["1e-3" if quick else "2e-4"], repeats)
    if "multilevel" in parts:
        multilevel.compare(quick, repeats)
    if "collocation" in parts:
        collocation.compare(quick, repeats)
    if "stages" in parts:
        scaling.stages_and_threads(repeats)
    if "growth" in parts:
        scaling.growth(repeats)
    if "expression" in parts:
        scaling.expression(repeats)
    if "bound" in parts:
        scaling.bound(repeats)
    # This comes last, since a child's peak memory is at least that of this process, which matplotlib raises.
    if charts:
        output.draw(charts, arguments.figure)
        print(f"\nerror against time: {arguments.figure}")


if __name__ == "__main__":
    main()
