"""Runs approximate majority in ppsim until silence, and prints the seconds and the mean parallel time.

in_ppsim.py N RUNS
"""

import json
import sys
import time

import ppsim

RULES = {
    ("yes", "no"): ("yes", "undecided"),
    ("no", "yes"): ("no", "undecided"),
    ("yes", "undecided"): ("yes", "yes"),
    ("no", "undecided"): ("no", "no"),
}


def parallel_time(n: int, seed: int) -> float:
    yes = n * 51 // 100
    simulation = ppsim.Simulation({"yes": yes, "no": n - yes}, RULES, transition_order="asymmetric", seed=seed)
    simulation.run(timer=False, history_interval=100)
    # Version 1.0.2 can stop early.
    if simulation.config_dict.get("yes") != n:
        sys.exit("ppsim stopped before everybody agreed")
    return float(simulation.time)


size, runs = int(sys.argv[1]), int(sys.argv[2])
started = time.perf_counter()
total = sum(parallel_time(size, seed) for seed in range(1, runs + 1))
print(json.dumps({"seconds": time.perf_counter() - started, "mean": total / runs}))
