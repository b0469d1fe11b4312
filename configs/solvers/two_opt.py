"""An outside solver for tourney: 2-opt from random starts.

It takes symmetric matrices, and coordinates under EUC_2D, CEIL_2D or ATT.

Usage: two_opt.py INSTANCE SEED SECONDS TOUR
"""

import math
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path

Matrix = list[list[float]]

METRICS: dict[str, Callable[[float], float]] = {
    "EUC_2D": lambda straight: int(straight + 0.5),
    "CEIL_2D": math.ceil,
    "ATT": lambda straight: math.ceil(straight / math.sqrt(10)),
}


def read_distances(path: str) -> Matrix:
    """Reads what tourney writes: a full matrix, or coordinates."""
    header, _, data = Path(path).read_text(encoding="utf-8").partition("_SECTION\n")
    keys = dict(line.split(" : ", 1) for line in header.splitlines()[:-1])
    rows = [[float(word) for word in line.split()] for line in data.splitlines()[: int(keys["DIMENSION"])]]
    kind = keys["EDGE_WEIGHT_TYPE"]
    if keys["TYPE"] != "TSP" or kind not in ["EXPLICIT", *METRICS]:
        sys.exit(f"this example does not solve {keys['TYPE']} with {kind} distances")
    return rows if kind == "EXPLICIT" else [[METRICS[kind](math.dist(a[1:], b[1:])) for b in rows] for a in rows]


def improve(tour: list[int], d: Matrix, deadline: float) -> None:
    improved = True
    while improved and time.process_time() < deadline:
        improved = False
        for i in range(1, len(tour) - 1):
            for j in range(i + 1, len(tour)):
                a, b, c, e = tour[i - 1], tour[i], tour[j], tour[(j + 1) % len(tour)]
                if d[a][c] + d[b][e] < (d[a][b] + d[c][e]) * (1 - 1e-12):
                    tour[i : j + 1] = reversed(tour[i : j + 1])
                    improved = True


def main(instance: str, seed: str, seconds: str, tour_file: str) -> None:
    d, rng = read_distances(instance), random.Random(int(seed))
    best, starts = math.inf, 0
    while starts == 0 or time.process_time() < float(seconds):
        tour = rng.sample(range(len(d)), len(d))
        improve(tour, d, float(seconds))
        length, starts = sum(d[tour[i - 1]][tour[i]] for i in range(len(d))), starts + 1
        if length < best:
            best = length
            Path(tour_file).write_text(" ".join(str(city + 1) for city in tour))
        print("progress", best, starts, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
