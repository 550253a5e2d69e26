"""Runs approximate majority in batss until everybody agrees, and prints the seconds and the mean parallel time.

in_batss.py N RUNS
"""

import json
import sys
import time

import batss


def parallel_time(n: int, seed: int) -> float:
    yes, no, undecided = batss.species("yes no undecided")
    # With these rates, a unit of its time is a unit of parallel time.
    reactions = [
        yes + no >> yes + undecided,
        yes + no >> no + undecided,
        yes + undecided >> 2 * yes,
        no + undecided >> 2 * no,
    ]
    simulation = batss.Simulation({yes: n * 51 // 100, no: n - n * 51 // 100}, reactions, seed=seed)
    simulation.run(lambda counts: counts.get(yes) == n, timer=False, history_interval=100)
    return float(simulation.time)


size, runs = int(sys.argv[1]), int(sys.argv[2])
started = time.perf_counter()
total = sum(parallel_time(size, seed) for seed in range(1, runs + 1))
print(json.dumps({"seconds": time.perf_counter() - started, "mean": total / runs}))
