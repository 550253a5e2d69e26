"""Runs a protocol in ppsim until silence, and prints the seconds and the mean parallel time.

in_ppsim.py rumour|majority N RUNS
"""

import json
import sys
import time

import ppsim

RULES = {
    "rumour": {("no", "yes"): ("yes", "yes")},
    "majority": {
        ("yes", "no"): ("yes", "undecided"),
        ("no", "yes"): ("no", "undecided"),
        ("yes", "undecided"): ("yes", "yes"),
        ("no", "undecided"): ("no", "no"),
    },
}


def parallel_time(name: str, n: int, seed: int) -> float:
    yes = 1 if name == "rumour" else n * 51 // 100
    simulation = ppsim.Simulation({"yes": yes, "no": n - yes}, RULES[name], transition_order="asymmetric", seed=seed)
    simulation.run(timer=False, history_interval=100)
    # Version 1.0.2 can stop early.
    if simulation.config_dict.get("yes") != n:
        sys.exit("ppsim stopped before everybody agreed")
    return float(simulation.time)


protocol, size, runs = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
started = time.perf_counter()
total = sum(parallel_time(protocol, size, seed) for seed in range(1, runs + 1))
print(json.dumps({"seconds": time.perf_counter() - started, "mean": total / runs}))
