"""Ten two-way epidemics in ppsim, at the given size. Prints their seconds and mean parallel time."""

import json
import sys
import time

import ppsim

RUNS = 10


def parallel_time(n: int, seed: int) -> float:
    rule = {("green", "blue"): ("green", "green"), ("blue", "green"): ("green", "green")}
    simulation = ppsim.Simulation({"green": 1, "blue": n - 1}, rule, seed=seed)
    simulation.run(timer=False, history_interval=100)
    # Version 1.0.2 can stop early.
    if simulation.config_dict.get("green") != n:
        sys.exit("ppsim stopped before everybody was green")
    return float(simulation.time)


started = time.perf_counter()
total = sum(parallel_time(int(sys.argv[1]), seed) for seed in range(1, RUNS + 1))
print(json.dumps({"seconds": time.perf_counter() - started, "mean": total / RUNS}))
