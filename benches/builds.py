#!/usr/bin/env python3
"""Measures what a user waits for the compiler, cold, in processor time.

    benches/builds.py CHECKOUT [tutorial|twelve|release|tests ...]

To compare with a release, run it on a clone of that too.
"""

import os
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path


def cargo(arguments: str, folder: Path) -> float:
    """The processor time that it takes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["cargo", "--quiet", *arguments.split()], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def tutorial_crate(checkout: Path, folder: Path, features: str) -> tuple[str, str]:
    """Sets up a crate as the tutorial does, and gives the tutorial's mended protocol and its test."""
    manual = (checkout / "docs/tutorial.md").read_text()
    draft, test, fix = re.findall(r"```rust\n(.*?)```", manual, re.DOTALL)[:3]
    profile = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)[0]
    is_light = "--no-default-features" in manual
    options = f", default-features = false, features = [{features}]" if is_light else ""
    (folder / "src").mkdir()
    (folder / "Cargo.toml").write_text(
        f'[package]\nname = "westmost"\nedition = "2024"\n{profile}'
        f'[dependencies]\nspatial-pp = {{ path = "{checkout}"{options} }}\n'
    )
    (folder / "Cargo.lock").write_text((checkout / "Cargo.lock").read_text())
    return draft.replace("        let eastern", fix + "        let eastern"), test


def tutorial(checkout: Path, folder: Path) -> float:
    source = "".join(tutorial_crate(checkout, folder, ""))
    (folder / "src/lib.rs").write_text(source)
    return cargo("test", folder)


def twelve(checkout: Path, folder: Path) -> float:
    """Rebuilding twelve protocols, each with a type of state of its own, after one line of each has changed."""
    tutorial_crate(checkout, folder, '"cli"')
    protocol = """
        struct P#;
        impl Protocol for P# {
            type State = [u8; #];
            type Queries = VectorQueries;
            const NAME: &'static str = "p#";
            const RULES: &'static [Rule] = &["yield"];
            fn interact(&self, u: &mut [u8; #], v: &mut [u8; #], _: Query<VectorQueries>) -> Option<Rule> {
                (u[0] > LEAST && std::mem::take(&mut v[0]) > 0).then_some("yield")
            }
        }
        impl Problem for P# {
            fn initial_states(&self, _: &World, _: usize) -> Vec<[u8; #]> { vec![[9; #]] }
            fn is_correct(&self, all: Snapshot<[u8; #]>) -> bool { all.count(|state| state[0] > 0) == 1 }
        }
    """
    numbers = [str(number) for number in range(1, 13)]
    arms = "".join(f'Ok("{number}") => main(P{number}),' for number in numbers)
    seconds = 0.0
    for least in range(2):
        (folder / "src/main.rs").write_text(
            f"use spatial_pp::*; const LEAST: u8 = {least};"
            + "".join(protocol.replace("#", number) for number in numbers)
            + 'fn main() -> std::process::ExitCode { match std::env::var("P").as_deref() {'
            + arms.replace("main(", "spatial_pp::main(")
            + "_ => 2.into() } }"
        )
        seconds = cargo("build", folder)
    return seconds


def release(checkout: Path, folder: Path) -> float:
    return cargo(f"build --release --locked --target-dir {folder}", checkout)


def tests(checkout: Path, folder: Path) -> float:
    command = f"test --locked --target-dir {folder}"
    print(f"building the tests: {cargo(command + ' --no-run', checkout):.0f} s", flush=True)
    return cargo(command, checkout)


WORKS: list[Callable[[Path, Path], float]] = [tutorial, twelve, release, tests]


def main(checkout: str, *names: str) -> None:
    os.environ.pop("CARGO_TARGET_DIR", None)
    for work in WORKS:
        if work.__name__ in names or not names:
            with tempfile.TemporaryDirectory() as folder:
                print(f"{work.__name__}: {work(Path(checkout).resolve(), Path(folder)):.0f} s", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
