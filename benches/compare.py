#!/usr/bin/env python3
"""Runs spp beside each baseline, and prints ratios and peak memory. Needs Linux and a quiet machine.

    benches/compare.py [NAME...]

A comparison whose peer is missing is skipped. Debian has `spin`, and PyPI `stormpy`, `batss` and `ppsim==0.1.6`.
The last is built with Cython 0.29 and NumPy 1, by `pip install --no-deps --no-build-isolation`. batss needs NumPy 2, so
the variable BATSS_PYTHON may name another Python for it.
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

EXAMPLES = ["majority", "approximate_majority", "ranking", "torus", "test-flawed"]
TARGETS = ["--bin=spp", "--bench=clock", "--bench=own_leader", *(f"--example={name}" for name in EXAMPLES)]
# The executable of each target, by name.
PROGRAMS: dict[str, str] = {}


@dataclass
class Measured:
    seconds: float
    processor_seconds: float
    peak_bytes: int
    output: str
    is_stopped: bool = False

    def __getitem__(self, key: str) -> float:
        return float(json.loads(self.output)[key])

    def __str__(self) -> str:
        return f"{'over ' if self.is_stopped else ''}{self.seconds:.2f} s, {self.peak_bytes / 2**20:.0f} MiB"


def measure(*command: object, repeats: int = 1, code: int = 0, limit: float = 0) -> Measured:
    """The fastest of so many runs. One that is stopped at the limit has no output."""
    command = ("timeout", "-k", 1, limit, *command) if limit else command

    def once() -> Measured:
        with tempfile.TemporaryFile("w+") as out:
            started = time.perf_counter()
            child = subprocess.Popen([str(word) for word in command], stdout=out, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - started
            if limit and seconds >= limit:
                return Measured(seconds, seconds, usage.ru_maxrss * 1024, "", is_stopped=True)
            if os.waitstatus_to_exitcode(status) != code:
                sys.exit(f"{command} failed")
            out.seek(0)
            return Measured(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, out.read())

    return min((once() for _ in range(repeats)), key=lambda run: run.seconds)


def spp(arguments: str, repeats: int = 3, example: str = "", code: int = 0, limit: float = 0) -> Measured:
    command = [PROGRAMS[example or "spp"], *arguments.split(), "--seed", 1, "--json"]
    return measure(*command, repeats=repeats, code=code, limit=limit)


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
    ours = spp("check leader -n 8 -k 2")
    print(f"  ours: {ours}, {ours['configurations']:,.0f} configurations")
    ratio("bytes per configuration", ours.peak_bytes / ours["configurations"], most=60)
    larger = spp("check leader -n 9 -k 2", repeats=1)
    print(f"  n = 9: {larger}, {larger['configurations']:,.0f} configurations")
    ratio("GiB", larger.peak_bytes / 2**30, most=16)
    if lacks("spin"):
        return
    shutil.copy(BASELINES / "leader.pml", ".")
    spin = measure(
        "sh", "-c", "spin -DN=8 -DK=2 -a leader.pml && cc -O2 -DSAFETY -DNOREDUCE -o pan pan.c && ./pan -E -w26"
    )
    states = int(re.findall(r"(\d+) states, stored", spin.output)[0])
    print(f"  SPIN: {spin}, {states:,} states")
    ratio("configurations per second over SPIN's", ours["configurations"] / ours.seconds / states * spin.seconds, 10)


def per_interaction(seconds: float, interactions: float, plain: Measured, n: int, least: float) -> None:
    own, theirs = seconds / interactions, plain.seconds / (float(plain.output) * n)
    print(f"  per interaction: {own * 1e9:.1f} ns, and bare plain {theirs * 1e9:.1f} ns")
    ratio("interactions per second over bare plain's", theirs / own, least)


def million() -> None:
    plain, leader, vector = bare("plain", 10**6), spp("run leader -n 1e6 -k 2"), spp("run vector -n 1e6 -k 2")
    print(f"  bare plain: {plain}; bare skip: {bare('skip', 10**6)}\n  leader: {leader}")
    ratio("speed over bare plain", plain.seconds / leader.seconds, 20)
    ratio("bytes per agent", leader.peak_bytes / 10**6, most=400)
    smaller = spp("run leader -n 1e5 -k 2")
    ratio("time over that at n = 1e5", leader.seconds / smaller.seconds, most=15)
    ratio("memory over that at n = 1e5", leader.peak_bytes / smaller.peak_bytes, most=11)
    print(f"  leader at n = 1e7: {spp('run leader -n 1e7 -k 2', repeats=1)}\n  vector: {vector}")
    per_interaction(vector.seconds, vector["interactions"], plain, 10**6, 0.15)


def own_leader() -> None:
    for command in ("run leader -n 1e6 -k 2", "check leader -n 7 -k 2", "check leader -n 4 -k 2 --grid 3"):
        own, built_in = spp(command, example="own_leader"), spp(command)
        print(f"  {command}, as a user's protocol: {own}; built in: {built_in}")
        ratio("time over that of the built-in one", own.seconds / built_in.seconds, most=1.3)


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
        points = [[generator.randrange(10 ** (count + 1)) for _ in "xyz"] for _ in range(10**4)]
        runs = []
        for suffix in ("", f"e-{count}"):
            Path("points.csv").write_text("x,y,z\n" + "\n".join(",".join(f"{x}{suffix}" for x in p) for p in points))
            runs.append(spp("run leader --positions points.csv"))
        print(f"  leader on 10,000 points in space, as integers: {runs[0]}; with {count} decimals: {runs[1]}")
        ratio("time over that of the integers", runs[1].seconds / runs[0].seconds, most=2)


def readers() -> None:
    shapes = {
        "table": ("id,x,y\n", "a{i},{x},{y}\n", ""),
        "tuples": ("", "({x}, {y})\n", ""),
        "JSON records": ('{"robots": [', '{{"id": {i}, "pose": {{"x": {x}, "y": {y}}}}},\n', "null]}"),
        "JSON arrays": ("[", "[{x}, {y}],", "null]"),
        "YAML map": ("", "a{i}: [{x}, {y}]\n", ""),
        "YAML aliases": ("default: &d {z: 1}\nrobots:\n", "- {{<<: *d, x: {x}, y: {y}}}\n", ""),
    }
    for name, (head, row, foot) in shapes.items():
        runs = []
        for count in (40_000, 400_000):
            with Path("points").open("w") as file:
                file.write(head)
                file.writelines(row.format(i=i, x=i * 7919 % 10007 / 8, y=i % 997 / 4) for i in range(count))
                file.write(foot)
            runs.append(spp("run vector -n 2 --positions points --skip-blank"))
        print(f"  {name}, 40,000 agents: {runs[0]}; 400,000, in {Path('points').stat().st_size >> 20} MiB: {runs[1]}")
        ratio("time for ten times the file", runs[1].seconds / runs[0].seconds, most=15)
        ratio("memory for ten times the file", runs[1].peak_bytes / runs[0].peak_bytes, most=12)
    doublings = "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(60))
    for name, text in {"deep JSON": "[" * 10**7, "aliases": "a0: &a0 [1, 2]\n" + doublings}.items():
        Path("points").write_text(text)
        print(f"  {name}, refused: {spp('run vector --positions points', code=2)}")


def classes() -> None:
    searches = [("check election -n 9", ""), ("expect election -n 9", ""), ("check buffer -n 20", "")]
    for command, example in [*searches, ("check -n 200", "majority")]:
        # An even number of votes can tie, so the majority's check finds a violation.
        ours = spp(command, repeats=1, example=example, code=1 if example else 0)
        print(f"  {example or 'spp'} {command}: {ours}, {ours['classes']:,.0f} classes")
        ratio("seconds", ours.seconds, most=60)


def billion() -> None:
    ours = spp("run election -n 1e9", repeats=1)
    print(f"  election: {ours}")
    ratio("seconds", ours.seconds, most=120)
    ratio("MiB", ours.peak_bytes / 2**20, most=100)


def batches() -> None:
    if lacks("ppsim"):
        return
    python = os.environ.get("BATSS_PYTHON") or (None if lacks("batss") else sys.executable)
    for n, runs in ((10**6, 40), (10**7, 12), (10**8, 4), (10**9, 2)):
        ours = spp(f"time votes.rules -n {n} --start Yes=51%,No=rest --trials {runs} --threads 1")
        print(f"  {runs} runs at n = {n:,}: {ours}, mean time {json.loads(ours.output)['rows'][0]['mean']:.1f}")
        tries = [measure(sys.executable, BASELINES / "in_ppsim.py", n, runs) for _ in range(3)]
        peers = {"ppsim": min(tries, key=own_time)}
        if python:
            peers["batss"] = measure(python, BASELINES / "in_batss.py", n, runs, limit=12)
        for name, peer in peers.items():
            result = f"{peer['seconds']:.2f} s, mean time {peer['mean']:.1f}" if peer.output else "stopped after 12 s"
            print(f"  {name}, without its import: {result}")
        ratio("speed over the faster", min(map(own_time, peers.values())) / ours.seconds, 3)


def own_time(peer: Measured) -> float:
    return peer["seconds"] if peer.output else float("inf")


def many_states() -> None:
    clock = "time --trials 2 --threads 1 --until silent --max-time"
    for example, command, code in [
        ("ranking", "run -n 2000 --start chain --max-time 1e12", 0),
        ("ranking", "run -n 2000 --max-time 1e12", 0),
        ("ranking", "run -n 10000 --max-time 1e12", 0),
        ("clock", f"{clock} 4500 -n 3000", 3),
        ("clock", f"{clock} 4500 -n 1e4", 3),
        ("clock", f"{clock} 300 -n 1e5", 3),
        ("clock", "run --until silent --max-time 300 -n 1e5", 3),
        ("clock", f"{clock} 100 -n 1e7", 3),
        ("clock", f"{clock} 10 -n 1e6 --start spread", 3),
        ("clock", f"{clock} 10 -n 1e6 --start spread --set dial=100000", 3),
    ]:
        ours = spp(command, example=example, code=code)
        limit = 4 * ours.seconds + 1
        others = {
            name: spp(f"{command} --scheduler {name}", repeats=1, example=example, code=code, limit=limit)
            for name in ("plain", "batch")
        }
        print(f"  {example} {command}: {ours}; plain: {others['plain']}; batch: {others['batch']}")
        ratio("time over the best", ours.seconds / min(run.seconds for run in [ours, *others.values()]), most=1.5)


def silence() -> None:
    # This protocol measures a distance in every meeting, so no two pairs are alike.
    os.environ["FLAW"] = "measuring"
    scanned, trusted = (spp(f"run -n 1e4 {flag}", example="test-flawed") for flag in ("", "--trust-idle"))
    print(f"  10,000 agents, with every pair tried: {scanned}; with the declaration that is offered: {trusted}")
    large, correct = (spp(f"run -n 1e6 {flag}", example="test-flawed") for flag in ("--trust-idle", "--until correct"))
    print(f"  a million with it: {large}; until correct: {correct}")


def verify() -> None:
    ours = spp("verify", repeats=1)
    print(f"  ours: {ours}")
    ratio("seconds of processor time", ours.processor_seconds, most=60)


def largest() -> None:
    for protocol in [
        "epidemic -k 2 -n 10",
        "greenish -k 1 -n 10",
        "self-stabilising -k 1 -n 3",
        "self-stabilising -k 2 -n 3",
        "vector -k 1 -n 7",
        "vector -k 2 -n 4",
    ]:
        ours = spp(f"check {protocol}", repeats=1)
        print(f"  {protocol}: {ours}, {ours['configurations']:,.0f} configurations")


def graph() -> None:
    for arguments in ("-n 1e6", "-n 250000", "-n 250000 --scheduler plain"):
        print(f"  torus run {arguments}: {spp(f'run {arguments}', repeats=1, example='torus')}")


def rule_files() -> None:
    text = spp("run votes.rules -n 1e9 --start Yes=51%,No=rest")
    rust = spp("run -n 1e9", example="approximate_majority")
    print(f"  approximate majority at n = 1e9, as a rule file: {text}; in Rust: {rust}")
    ratio("speed over that in Rust", text["interactions"] / text.seconds / rust["interactions"] * rust.seconds, 0.8)
    runs = []
    for states in (1000, 10_000):
        with Path("long.rules").open("w") as file:
            file.write("start: q0 q1\ncorrect: n > 0\n")
            pairs = ((a, b) for a in range(states) for b in range(100))
            file.writelines(f"q{a}, q{b} -> q{min(states - 1, a + b + 1)}, q{b}\n" for a, b in pairs)
        runs.append(spp("run long.rules -n 100"))
    print(f"  100,000 rules: {runs[0]}; a million, on 10,000 states: {runs[1]}")
    ratio("time for ten times the rules", runs[1].seconds / runs[0].seconds, most=15)
    ratio("memory for ten times the rules", runs[1].peak_bytes / runs[0].peak_bytes, most=12)


COMPARISONS: list[Callable[[], None]] = [
    check,
    largest,
    classes,
    billion,
    batches,
    many_states,
    silence,
    verify,
    graph,
    million,
    own_leader,
    self_stabilising,
    expect,
    threads,
    digits,
    readers,
    rule_files,
]


def main(names: list[str]) -> None:
    known = {comparison.__name__: comparison for comparison in COMPARISONS}
    if not set(names) <= set(known):
        sys.exit(f"choose from {', '.join(known)}")
    build = ["cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics", *TARGETS]
    messages = map(json.loads, subprocess.check_output(build, cwd=ROOT).splitlines())
    PROGRAMS.update({each["target"]["name"]: each["executable"] for each in messages if each.get("executable")})
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        shutil.copy(ROOT / "examples" / "rules" / "approximate-majority.rules", "votes.rules")
        subprocess.run(["rustc", "-O", "--edition", "2021", BASELINES / "bare.rs"], check=True)
        for name in names or known:
            print(name, flush=True)
            known[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
