#!/usr/bin/env python3
"""Measures how often the intervals of `spp time --tail` hold the exact chance. It prints the table of docs/tails.md."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

RULES = Path(__file__).resolve().parent.parent / "examples/rules"

# A rumour whose carrier may tire, and is then slow. If the first one does, the run is late, and no measure shows it.
TIRING = """\
start: S
leader: I
correct: S == 0
I, S -> I, I with 999/1000
I, S -> T, S with 1/1000
T, S -> I, I with 1/5
"""

# The arguments, the deadline, and where `expect` cannot reach it, the exact chance from the epidemic's chain on counts.
Case = tuple[str, float, float | None]


def cases(folder: Path) -> list[Case]:
    (folder / "tiring.rules").write_text(TIRING)
    return [
        ("epidemic -k 2 -n 6", 5, None),
        ("epidemic -k 3 -n 7", 25, None),
        ("leader -k 2 -n 5", 36, None),
        ("epidemic -k 1 -n 100", 16, 2.043107e-09),
        ("epidemic -k 2 -n 100", 24, 3.300579e-04),
        ("epidemic -k 2 -n 200", 44, 1.034567e-08),
        (f"{RULES}/election.rules -n 30", 400, None),
        (f"{RULES}/approximate-majority.rules -n 30", 40, None),
        (f"{RULES}/rumour.rules -n 100", 80, None),
        (f"{folder}/tiring.rules -n 40", 50, None),
    ]


def answer(program: str, arguments: str) -> dict[str, Any]:
    output = subprocess.run([program, *arguments.split(), "--json"], capture_output=True, check=False)
    result: dict[str, Any] = json.loads(output.stdout or output.stderr)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the path of spp")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--options", default="", help="for `time`, such as '--copies 100'")
    arguments = parser.parse_args()
    print("| case | exact | holds it | misses it | inconclusive | worst miss |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for case, deadline, known in cases(Path(folder)):
            asked = f"{case} --tail {deadline}"
            exact = known or answer(arguments.program, f"expect {asked} --starts mean")["tail"]["probability"]
            commands = (f"time {asked} {arguments.options} --seed {seed}" for seed in range(arguments.seeds))
            tails = [answer(arguments.program, command)["rows"][0]["tail"] for command in commands]
            factors = [max(tail["low"] / exact, exact / tail["high"]) for tail in tails if tail["probability"]]
            misses = [factor for factor in factors if factor > 1]
            name, worst = asked.split("/")[-1], f"{max(misses):.2f}×" if misses else ""
            counts = f"{len(factors) - len(misses)} | {len(misses)} | {len(tails) - len(factors)}"
            print(f"| `{name}` | {exact:.1e} | {counts} | {worst} |", flush=True)


if __name__ == "__main__":
    main()
