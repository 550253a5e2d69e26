#!/usr/bin/env python3
"""Runs mutants of the protocols and of the geometry through the prover, and lists the survivors.

Usage: scripts/prover_mutants.py [FILE...], where a FILE is a path such as spec/src/protocols/leader.rs.
It needs cargo-mutants, which lists the changes, and z3. It works on a copy, and leaves the checkout alone.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SECONDS = 240

# For each file, the theorems that run it, cheapest first. The first that is not proved ends the trial.
LOCALISATION = ["leader-k1", "leader-k2", "greenish-k1", "self-stabilising-k1"]
THEOREMS = {
    "protocols/vector.rs": ["vector"],
    "protocols/leader.rs": LOCALISATION,
    "protocols/greenish.rs": ["greenish-k1"],
    "protocols/election.rs": ["self-stabilising-k1"],
    "protocols/buffer.rs": ["self-stabilising-k1"],
    "protocols/self_stabilising.rs": ["self-stabilising-k1"],
    "geometry/projection.rs": ["leader-k1", "leader-k2", "leader-k3"],
    "geometry/mirror.rs": ["greenish-k1", "greenish-k2"],
    "geometry/frame.rs": ["leader-k1", "leader-k2"],
    "geometry/label.rs": LOCALISATION,
    "geometry/contacts.rs": ["leader-k1", "leader-k2"],
    "geometry/coordinates.rs": ["leader-k1", "greenish-k1"],
    "geometry/vector.rs": ["vector", "leader-k1"],
}


def mutated(text: str, mutant: dict[str, Any]) -> str:
    lines = text.splitlines(keepends=True)
    start, end = (sum(map(len, lines[: at["line"] - 1])) + at["column"] - 1 for at in mutant["span"].values())
    replacement = str(mutant["replacement"])
    return text[:start] + replacement + text[end:]


def trial(copy: Path, theorems: list[str]) -> str:
    environment = os.environ | {"CARGO_TARGET_DIR": str(copy / "target")}
    build = ["cargo", "build", "--quiet", "--package", "spatial-pp-prover"]
    if subprocess.run(build, cwd=copy, env=environment, capture_output=True, check=False).returncode != 0:
        return "does not compile"
    for theorem in theorems:
        command = [str(copy / "target/debug/spatial-pp-prover"), theorem, "--timeout", "10"]
        try:
            code = subprocess.run(command, capture_output=True, timeout=SECONDS, check=False).returncode
        except subprocess.TimeoutExpired:
            return "does not finish"
        if code != 0:
            return {1: "refuted", 3: "unknown"}.get(code, "crashes")
    return "survives"


def main() -> None:
    files = sys.argv[1:] or [f"spec/src/{name}" for name in THEOREMS]
    listing = ["cargo", "mutants", "--list", "--json", "--no-config", "--package", "spatial-pp-spec"]
    mutants = json.loads(subprocess.check_output(listing, cwd=ROOT))
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "copy"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("target", ".git", "node_modules"))
        # The prover mounts the mutated files. The real arithmetic, which it links to, stays as it is.
        shutil.copytree(copy / "spec", copy / "mutated")
        for source in (copy / "model-checks/prover/src").rglob("*.rs"):
            source.write_text(source.read_text().replace("/spec/src/", "/mutated/src/"))
        if trial(copy, ["vector"]) != "survives":
            sys.exit("the prover fails without any mutant")
        for file in files:
            name = file.removeprefix("spec/src/")
            target, original = copy / "mutated/src" / name, (ROOT / file).read_text()
            for mutant in (mutant for mutant in mutants if mutant["file"] == file):
                target.write_text(mutated(original, mutant))
                outcome = trial(copy, THEOREMS[name])
                tally[outcome] += 1
                print(f"{outcome}: {mutant['name']}", flush=True)
            target.write_text(original)
    print(dict(tally))


if __name__ == "__main__":
    main()
