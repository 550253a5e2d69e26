#!/usr/bin/env python3
"""Runs mutants of the protocols and of the geometry through the prover, and lists the survivors.

It needs cargo-mutants, which lists the changes, and z3. It works on a copy, and leaves the checkout alone.
"""

import argparse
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
SECONDS = 90

# For each file, the theorems that run it, cheapest first. The first that is not proved ends the trial.
LOCALISATION = ["leader-k1", "greenish-k1", "leader-k2", "self-stabilising-k1"]
THEOREMS = {
    "protocols/vector.rs": ["vector"],
    "protocols/epidemic.rs": ["epidemic"],
    "protocols/leader.rs": LOCALISATION,
    "protocols/greenish.rs": ["greenish-k1"],
    "protocols/election.rs": ["self-stabilising-k1"],
    "protocols/buffer.rs": ["self-stabilising-k1"],
    "protocols/self_stabilising.rs": ["self-stabilising-k1"],
    "geometry/projection.rs": ["leader-k1", "leader-k2", "self-stabilising-k1"],
    "geometry/mirror.rs": ["greenish-k1", "greenish-k2"],
    "geometry/frame.rs": ["leader-k1", "leader-k2"],
    "geometry/label.rs": LOCALISATION,
    "geometry/contacts.rs": ["leader-k1", "leader-k2"],
    "geometry/coordinates.rs": ["leader-k1", "greenish-k1"],
    "geometry/vector.rs": ["vector", "leader-k1"],
}


def mutated(text: str, mutant: dict[str, Any]) -> str:
    lines = text.splitlines(keepends=True)
    ends = (mutant["span"]["start"], mutant["span"]["end"])
    start, end = (sum(map(len, lines[: at["line"] - 1])) + at["column"] - 1 for at in ends)
    replacement = str(mutant["replacement"])
    return text[:start] + replacement + text[end:]


def trial(copy: Path, theorems: list[str]) -> str:
    environment = os.environ | {"CARGO_TARGET_DIR": str(copy / "target")}
    build = ["cargo", "build", "--quiet", "--package", "spatial-pp-prover"]
    if subprocess.run(build, cwd=copy, env=environment, capture_output=True, check=False).returncode != 0:
        return "does not compile"
    # No mutant changes what Coq checks, so it is kept off the PATH.
    z3_alone = {"PATH": str(copy / "solver")}
    for theorem in theorems:
        command = [str(copy / "target/debug/spatial-pp-prover"), theorem, "--timeout", "10"]
        try:
            code = subprocess.run(command, env=z3_alone, capture_output=True, timeout=SECONDS, check=False).returncode
        except subprocess.TimeoutExpired:
            return "does not finish"
        if code != 0:
            return {1: "refuted", 3: "unknown"}.get(code, "crashes")
    return "survives"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=list(THEOREMS), help="such as protocols/leader.rs")
    parser.add_argument("--every", type=int, default=1, help="take only one in so many mutants of the geometry")
    arguments = parser.parse_args()
    listing = ["cargo", "mutants", "--list", "--json", "--no-config", "--package", "spatial-pp-spec"]
    mutants = json.loads(subprocess.check_output(listing, cwd=ROOT))
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "copy"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("target", ".git", "node_modules"))
        (copy / "solver").mkdir()
        (copy / "solver/z3").symlink_to(shutil.which("z3") or sys.exit("z3 is not on the PATH"))
        # The prover mounts the mutated files. The real arithmetic, which it links to, stays as it is.
        shutil.copytree(copy / "spec", copy / "mutated")
        for source in (copy / "model-checks/prover/src").rglob("*.rs"):
            source.write_text(source.read_text().replace("/spec/src/", "/mutated/src/"))
        if trial(copy, ["vector"]) != "survives":
            sys.exit("the prover fails without any mutant")
        for name in arguments.files:
            file, stride = f"spec/src/{name}", arguments.every if name.startswith("geometry") else 1
            target, original = copy / "mutated/src" / name, (ROOT / file).read_text()
            for mutant in [mutant for mutant in mutants if mutant["file"] == file][::stride]:
                target.write_text(mutated(original, mutant))
                outcome = trial(copy, THEOREMS[name])
                tally[outcome] += 1
                print(f"{outcome}: {mutant['name']}", flush=True)
            target.write_text(original)
    print(dict(tally))


if __name__ == "__main__":
    main()
