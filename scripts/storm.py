#!/usr/bin/env python3
"""Compares `spp expect` with Storm in exact arithmetic, on the chains that `spp export` writes.

    pip install 'stormpy>=2' && cargo test --no-run && scripts/storm.py [SPP]

It takes the paper's protocols, and seeded random ones with coins on random weighted graphs. Those come from the
example `test-tossing` beside SPP. With `--solve FILE`, it prints Storm's expected interactions for one chain.
"""

import itertools
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import stormpy

CASES = [
    "epidemic -n 5 -k 1",
    "epidemic -n 5 -k 2",
    "leader -n 4 -k 1",
    "leader -n 3 -k 2",
    "leader -n 4 -k 2",
    "leader -n 5 -k 2",
    "greenish -n 4 -k 1",
    "greenish -n 5 -k 1",
    "vector -n 5 -k 1",
    "election -n 4",
    "election -n 4 --graph star",
    "epidemic -n 9 -k 1 --graph torus",
    "buffer -n 4",
    "self-stabilising -n 2 -k 1",
    "self-stabilising -n 2 -k 1 --start no-leader --log-n 2 --deadline 4",
    "self-stabilising -n 2 -k 1 --deadline 1",
]
INTERACTIONS = 'R=? [F "silent"]'


def solve(chain: Path, formula: str) -> str:
    """The answer as `spp expect` writes it: a fraction in lowest terms, or infinity."""
    model = stormpy.build_model_from_drn[stormpy.Rational](chain)
    result = stormpy.model_checking(model, stormpy.parse_properties(formula)[0])
    answer = str(result[model.initial_states[0]].value)
    return "infinity" if answer == "inf" else str(Fraction(answer))


def agrees(program: str, case: str, chain: Path) -> bool:
    def spp(*words: str) -> bytes:
        command = [program, *words, *case.split(), "--seed", "1", "--json"]
        done = subprocess.run(command, check=False, capture_output=True)
        # `expect` exits 1 for a protocol that may never stabilise.
        if done.returncode > 1:
            sys.exit(done.stderr.decode())
        return done.stdout

    spp("export", "--format", "drn", "--out", str(chain))
    ours = json.loads(spp("expect"))
    answers = {INTERACTIONS: ours["interactions"]}
    for event, chance in ours["probabilities"].items():
        answers[f'P=? [F P>=1 [G "{event}"]]'] = chance
    first = json.loads(spp("expect", "--until", "correct"))
    answers['R=? [F "correct"]'] = first["interactions"]
    answers['P=? [F "correct"]'] = first["probabilities"]["correct"]
    stable = json.loads(spp("expect", "--until", "stable"))
    answers['R=? [F P>=1 [G "correct"]]'] = stable["interactions"]
    answers['P=? [F P>=1 [G "correct"]]'] = stable["probabilities"]["correct"]
    is_equal = all(solve(chain, formula) == answer for formula, answer in answers.items())
    print("agree " if is_equal else "DIFFER", case, f"{ours['interactions']:.60}", sep="  ", flush=True)
    return is_equal


def random_cases(folder: Path) -> Iterator[str]:
    """Each protocol on the complete graph, there on counts too, and on a connected graph with weights."""
    for seed in range(20):
        generator, n, is_directed = random.Random(seed), 3 + seed % 2, seed % 4 >= 2
        pairs = itertools.permutations(range(n), 2) if is_directed else itertools.combinations(range(n), 2)
        edges = [(u, v) for u, v in pairs if u + 1 == v or generator.random() < 0.4]
        graph = Path(folder, f"{seed}.edges")
        graph.write_text("".join(f"{u} {v} {generator.randint(1, 40) / 10}\n" for u, v in edges))
        yield f"--set table={seed} -n {n} --set alike={seed // 10}"
        yield f"--set table={seed} --graph {graph}{' --directed' * is_directed}"


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["--solve"]:
        print(solve(Path(arguments[1]), INTERACTIONS))
        return 0
    program = arguments[0] if arguments else "target/debug/spp"
    with tempfile.TemporaryDirectory() as folder:
        chain, tossing = Path(folder, "chain.drn"), str(Path(program).parent / "examples" / "test-tossing")
        results = [agrees(program, case, chain) for case in CASES]
        results += [agrees(tossing, case, chain) for case in random_cases(Path(folder))]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
