#!/usr/bin/env python3
"""Runs spp beside each baseline, and prints ratios and peak memory. Needs Linux and a quiet machine.

    benches/compare.py [NAME...]

A comparison whose peer is missing is skipped: Debian has `spin`, and PyPI `stormpy` and `ppsim`.
"""

import importlib.util
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BASELINES = ROOT / "benches" / "baselines"
SPP = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "release" / "spp"


@dataclass
class Measured:
    seconds: float
    peak_bytes: int
    output: str

    def __getitem__(self, key: str) -> float:
        return float(json.loads(self.output)[key])

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.peak_bytes / 2**20:.0f} MiB"


def measure(*command: object, repeats: int = 1) -> Measured:
    """The fastest of so many runs."""

    def once() -> Measured:
        with tempfile.TemporaryFile("w+") as out:
            started = time.perf_counter()
            child = subprocess.Popen([str(word) for word in command], stdout=out, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - started
            if status != 0:
                sys.exit(f"{command} failed")
            out.seek(0)
            return Measured(seconds, usage.ru_maxrss * 1024, out.read())

    return min((once() for _ in range(repeats)), key=lambda run: run.seconds)


def spp(arguments: str, repeats: int = 3) -> Measured:
    return measure(SPP, *arguments.split(), "--seed", 1, "--json", repeats=repeats)


def bare(mode: str, n: int, repeats: int = 1) -> Measured:
    return measure("./bare", mode, n, 2, repeats=repeats)


def ratio(what: str, value: float, least: float = 0, most: float = float("inf")) -> None:
    target = f"at least {least}" if least else f"at most {most}"
    print(f"  {what}: {value:.3g} ({target}: {'met' if least <= value <= most else 'MISSED'})")


def lacks(peer: str) -> bool:
    is_missing = not (shutil.which(peer) or importlib.util.find_spec(peer))
    if is_missing:
        print(f"  skipped: {peer} is not installed")
    return is_missing


def check() -> None:
    ours = spp("check leader -n 8 -k 2", repeats=1)
    print(f"  ours: {ours}, {ours['configurations']:,.0f} configurations")
    ratio("bytes per configuration", ours.peak_bytes / ours["configurations"], most=200)
    if lacks("spin"):
        return
    shutil.copy(BASELINES / "leader.pml", ".")
    spin = measure(
        "sh", "-c", "spin -DN=8 -DK=2 -a leader.pml && cc -O2 -DSAFETY -DNOREDUCE -o pan pan.c && ./pan -E -w26"
    )
    states = int(re.findall(r"(\d+) states, stored", spin.output)[0])
    print(f"  SPIN: {spin}, {states:,} states")
    ratio("configurations per second over SPIN's", ours["configurations"] / ours.seconds / states * spin.seconds, 3)


def per_interaction(seconds: float, interactions: float, plain: Measured, n: int, least: float) -> None:
    own, theirs = seconds / interactions, plain.seconds / (float(plain.output) * n)
    print(f"  per interaction: {own * 1e9:.1f} ns, and bare plain {theirs * 1e9:.1f} ns")
    ratio("interactions per second over bare plain's", theirs / own, least)


def million() -> None:
    plain, leader, vector = bare("plain", 10**6), spp("run leader -n 1e6 -k 2"), spp("run vector -n 1e6 -k 2")
    print(f"  bare plain: {plain}; bare skip: {bare('skip', 10**6)}\n  leader: {leader}")
    ratio("speed over bare plain", plain.seconds / leader.seconds, 8)
    ratio("bytes per agent", leader.peak_bytes / 10**6, most=400)
    smaller = spp("run leader -n 1e5 -k 2")
    ratio("time over that at n = 1e5", leader.seconds / smaller.seconds, most=15)
    ratio("memory over that at n = 1e5", leader.peak_bytes / smaller.peak_bytes, most=11)
    print(f"  leader at n = 1e7: {spp('run leader -n 1e7 -k 2', repeats=1)}\n  vector: {vector}")
    per_interaction(vector.seconds, vector["interactions"], plain, 10**6, 0.1)


def self_stabilising() -> None:
    # Runs differ tenfold in length, so several are timed together.
    ours = spp("time self-stabilising -n 1e4 -k 2 --trials 8 --threads 1")
    print(f"  8 runs: {ours}")
    interactions = json.loads(ours.output)["rows"][0]["mean"] * 8 * 10**4
    per_interaction(ours.seconds, interactions, bare("plain", 10**4, repeats=20), 10**4, 0.25)


def expect() -> None:
    ours = spp("expect leader -n 7 -k 2")
    print(f"  ours: {ours}")
    if lacks("stormpy"):
        return
    spp("export leader -n 7 -k 2 --format drn --out chain.drn", repeats=1)
    storm = measure(sys.executable, ROOT / "scripts" / "storm.py", "--solve", "chain.drn")
    if storm.output.split()[-1] != json.loads(ours.output)["interactions"]:
        sys.exit("Storm gives another fraction")
    print(f"  Storm: {storm}, and the same fraction")
    ratio("speed over Storm", storm.seconds / ours.seconds, 1)


def threads() -> None:
    # In turns, so that a slow spell of the machine hits both alike.
    runs = [spp(f"time leader -n 1e4 -k 2 --trials 200 --threads {count}", repeats=1) for count in (1, 2) * 5]
    one, two = (min(runs[first::2], key=lambda run: run.seconds) for first in (0, 1))
    print(f"  1 thread: {one}; 2 threads: {two}")
    ratio("speed-up", one.seconds / two.seconds, 1.8)


def digits() -> None:
    generator = random.Random(1)
    for count in (3, 17):
        rows = [[f"0.{generator.randrange(10**count):0{count}}" for _ in "xyz"] for _ in range(10**4)]
        Path("points.csv").write_text("\n".join(map(",".join, [["x", "y", "z"], *rows])))
        print(f"  leader on 10,000 points in space with {count} digits: {spp('run leader --positions points.csv')}")


def epidemic() -> None:
    if lacks("ppsim"):
        return
    for n in (10**4, 10**6):
        theirs = measure(sys.executable, BASELINES / "ppsim_epidemic.py", n)
        ours = spp(f"time epidemic -k 1 -n {n} --trials 10 --threads 1")
        mean = json.loads(ours.output)["rows"][0]["mean"]
        print(f"  10 runs at n = {n:,}, ours: {ours}, mean time {mean:.1f}")
        print(f"    ppsim: {theirs['seconds']:.2f} s ({theirs} with its import), mean time {theirs['mean']:.1f}")


COMPARISONS: list[Callable[[], None]] = [check, million, self_stabilising, expect, threads, digits, epidemic]


def main(names: list[str]) -> None:
    known = {comparison.__name__: comparison for comparison in COMPARISONS}
    if not set(names) <= set(known):
        sys.exit(f"choose from {', '.join(known)}")
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        subprocess.run(["rustc", "-O", "--edition", "2021", BASELINES / "bare.rs"], check=True)
        for name in names or known:
            print(name, flush=True)
            known[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
