"""LKH and fast-tsp as outside solvers for tourney: pip install elkai fast-tsp

Usage: from_pypi.py lkh|fast-tsp INSTANCE SECONDS TOUR

Neither package takes a seed, and LKH makes one run whatever the time. Instances are read by
two_opt.py, with its limits, so give the algorithm depends_on = ["solvers/two_opt.py"].
"""

import importlib
import sys
from pathlib import Path

from two_opt import read_distances


def main(solver: str, instance: str, seconds: str, tour_file: str) -> None:
    distances = read_distances(instance)
    # Both want whole numbers.
    is_whole = all(distance == int(distance) for row in distances for distance in row)
    scale = 1 if is_whole else 1e6 / max(map(max, distances))
    matrix = [[round(distance * scale) for distance in row] for row in distances]
    if solver == "lkh":
        tour = importlib.import_module("elkai").DistanceMatrix(matrix).solve_tsp(runs=1)
    elif solver == "fast-tsp":
        tour = importlib.import_module("fast_tsp").find_tour(matrix, float(seconds), max_threads=1)
    else:
        sys.exit(f"unknown solver {solver}; use lkh or fast-tsp")
    Path(tour_file).write_text(" ".join(str(city + 1) for city in tour))


if __name__ == "__main__":
    main(*sys.argv[1:])
