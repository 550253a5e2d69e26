#!/usr/bin/env python3
"""Runs the mutants that `.cargo/mutants.toml` covers, and lists those that no test notices.

A build for each mutant would take days. So all are written into one copy of the source, each behind a switch. Every
test runs once to show which switches it reaches, and a mutant then faces those tests, for a limited time.

It needs Linux, z3, cargo-mutants, and tree-sitter and tree-sitter-rust from PyPI.
"""

import argparse
import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tree_sitter
import tree_sitter_rust

ROOT = Path(__file__).resolve().parent.parent
CRATES = ["spec/src", "model-checks/src", "src"]
PARSER = tree_sitter.Parser(tree_sitter.Language(tree_sitter_rust.language()))
# The tests of `spp prove` are ignored only because they need z3.
WITH_Z3 = ("proofs::", "proving::")
UNNOTICED = ("survives", "not reached")
MEMORY_IN_KIB = 8 << 20

SWITCH = """
#[inline]
pub(crate) fn is_mutant(number: usize) -> bool {
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
    static CHOSEN: AtomicUsize = AtomicUsize::new(0);
    static IS_MET: [AtomicBool; 1 << 14] = [const { AtomicBool::new(false) }; 1 << 14];
    #[cold]
    fn meet(number: usize) {
        CHOSEN.store(std::env::var("MUTANT").map_or(0, |chosen| chosen.parse().unwrap()), Relaxed);
        IS_MET[number].store(true, Relaxed);
        if let Ok(log) = std::env::var("MUTANT_LOG") {
            let mut log = std::fs::File::options().append(true).open(log).unwrap();
            std::io::Write::write_all(&mut log, format!("{number}\\n").as_bytes()).unwrap();
        }
    }
    if !IS_MET[number].load(Relaxed) {
        meet(number);
    }
    CHOSEN.load(Relaxed) == number
}
"""


@dataclass
class Mutant:
    number: int
    name: str
    file: str
    # The bytes that the switch encloses, and the text before and after them.
    span: tuple[int, int]
    opening: bytes
    closing: bytes
    function: tuple[int, int]


@dataclass
class Test:
    command: list[str]
    folder: Path
    seconds: float = 0
    reaches: set[int] = field(default_factory=set)
    catches: Counter[str] = field(default_factory=Counter)


def enclosing(node: tree_sitter.Node | None, *kinds: str) -> tree_sitter.Node | None:
    while node and node.type not in kinds:
        node = node.parent
    return node


def switched(number: int, listed: dict[str, Any], source: bytes, tree: tree_sitter.Tree) -> Mutant | None:
    """None for a mutant outside a function, or of a kind that no switch can make."""
    lines = source.decode().splitlines(keepends=True)
    start, end = (
        len(("".join(lines[: at["line"] - 1]) + lines[at["line"] - 1][: at["column"] - 1]).encode())
        for at in (listed["span"]["start"], listed["span"]["end"])
    )
    node, genre = tree.root_node.descendant_for_byte_range(start, end), listed["genre"]
    function = enclosing(node, "function_item")
    if not node or not function:
        return None
    switch, new = f"crate::is_mutant({number})".encode(), listed["replacement"].encode()
    opening, closing = b"(if %s { %%s } else { " % switch, b" })"
    if genre == "FnValue":
        span, opening, closing = (start, start), b"if %s { return %s; } " % (switch, new), b""
    elif genre == "MatchArmGuard":
        span, opening = (start, end), opening % new
    elif genre == "MatchArm" and (arm := enclosing(node, "match_arm")):
        pattern = arm.child_by_field_name("pattern") or arm
        joint = b" && !" if pattern.child_by_field_name("condition") else b" if !"
        span, opening, closing = (pattern.start_byte, pattern.end_byte), b"", joint + switch
    elif genre.endswith("Operator") and (whole := node.parent):
        span = (whole.start_byte, whole.end_byte)
        opening %= source[span[0] : start] + new + source[end : span[1]]
        if whole.type == "compound_assignment_expr":
            opening, closing = opening[1:], closing[:-1]
    else:
        return None
    return Mutant(number, listed["name"], listed["file"], span, opening, closing, function.byte_range)


def write(copy: Path, file: str, mutants: list[Mutant]) -> list[tuple[int, int, list[Mutant]]]:
    """Writes the file with these switches. Gives stretches of it, each with the mutants to blame for an error there."""
    source, text, stretches = (ROOT / file).read_bytes(), bytearray(), []
    # Wider switches open first and close last.
    openings = [(each.span[0], 1, each.span[1] != each.span[0], -each.span[1], each.number, each) for each in mutants]
    closings = [(each.span[1], 0, True, -each.span[0], -each.number, each) for each in mutants if each.closing]
    done, opened = 0, {}
    for place, is_opening, *_, mutant in sorted(openings + closings, key=lambda event: event[:5]):
        text += source[done:place]
        done, start = place, len(text)
        text += mutant.opening if is_opening else mutant.closing
        stretches.append((start, len(text), [mutant]))
        if is_opening:
            opened[mutant.number] = start
        else:
            stretches.append((opened[mutant.number], len(text), [mutant]))
    text += source[done:]
    for function in {mutant.function for mutant in mutants}:
        before, until = ([each for each in mutants if each.span[0] < limit] for limit in function)
        start, end = (
            limit + sum(len(each.opening + each.closing) for each in earlier)
            for limit, earlier in zip(function, (before, until), strict=True)
        )
        stretches.append((start, end, [each for each in mutants if each.function == function]))
    if (copy / file).read_bytes() != text:
        (copy / file).write_bytes(text)
    return stretches


def cargo(copy: Path, arguments: str) -> Iterator[dict[str, Any]]:
    command = ["cargo", *arguments.split(), "--quiet", "--locked", "--message-format=json"]
    done = subprocess.run(command, cwd=copy, stdout=subprocess.PIPE, check=False)
    yield from map(json.loads, done.stdout.splitlines())


def compiling(copy: Path, mutants: list[Mutant]) -> list[Mutant]:
    """Leaves out the mutants that the compiler refuses, until it takes the rest."""
    files = {mutant.file for mutant in mutants}
    while True:
        stretches = {file: write(copy, file, [each for each in mutants if each.file == file]) for file in files}
        messages = [each["message"] for each in cargo(copy, "check --lib") if each["reason"] == "compiler-message"]
        errors = [message for message in messages if message["level"] == "error" and message["spans"]]
        refused = set()
        for error in errors:
            around = [
                (len(blamed), end - start, [each.number for each in blamed])
                for span in error["spans"]
                for start, end, blamed in stretches.get(span["file_name"], [])
                if start <= span["byte_start"] < end
            ]
            refused.update(min(around)[2] if around else [])
        if not errors:
            return mutants
        if not refused:
            sys.exit(errors[0]["rendered"])
        mutants = [mutant for mutant in mutants if mutant.number not in refused]


def list_tests(copy: Path) -> Iterator[Test]:
    for built in list(cargo(copy, "test --no-run")):
        if built.get("executable") and built["profile"]["test"]:
            program, folder = built["executable"], Path(built["manifest_path"]).parent
            every, ignored = (
                subprocess.check_output([program, "--list", "--format=terse", *more], text=True).split(": test\n")[:-1]
                for more in ([], ["--ignored"])
            )
            for name in every:
                if name not in ignored or any(part in name for part in WITH_Z3):
                    yield Test([program, "--exact", "--include-ignored", name], folder)


def passes(test: Test, seconds: float, **variables: str) -> bool | None:
    """None if it takes too long."""
    command = ["sh", "-c", f'ulimit -v {MEMORY_IN_KIB} && exec "$@"', "sh", *test.command]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        variables |= {"CARGO_MANIFEST_DIR": str(test.folder), "INSTA_UPDATE": "no", "TMPDIR": scratch}
        quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        child = subprocess.Popen(command, cwd=test.folder, env=os.environ | variables, start_new_session=True, **quiet)
        try:
            return child.wait(seconds) == 0
        except subprocess.TimeoutExpired:
            return None
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
            child.wait()


def survey(test: Test) -> bool:
    with tempfile.NamedTemporaryFile("r") as log:
        started = time.perf_counter()
        is_sound = passes(test, 300, MUTANT_LOG=log.name)
        test.seconds, test.reaches = time.perf_counter() - started, set(map(int, log))
    if not is_sound:
        print(f"left out, since it fails with no mutant: {test.command[-1]}", flush=True)
    return bool(is_sound)


def trial(mutant: Mutant, of_its_file: set[int], tests: list[Test], seconds: float) -> str:
    own = [test for test in tests if mutant.number in test.reaches]
    # A test that has caught others in this file, or that reaches much of it, comes sooner.
    own.sort(
        key=lambda test: test.seconds / (1 + 20 * test.catches[mutant.file]) / len(test.reaches & of_its_file) ** 2
    )
    spent = 0.0
    for test in own:
        if spent and spent + test.seconds > seconds:
            continue
        spent += test.seconds
        outcome = passes(test, 1 + 5 * test.seconds, MUTANT=str(mutant.number))
        if not outcome:
            test.catches[mutant.file] += 1
            return "too slow" if outcome is None else "caught"
    return "survives" if own else "not reached"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--since", help="only the code that is new since this commit")
    parser.add_argument("--again", type=Path, help="only the mutants that this earlier output lists as not noticed")
    parser.add_argument("--seconds", type=float, default=10, help="the tests that one mutant faces may take so long")
    arguments, copy = parser.parse_args(), ROOT / "target/mutants"
    for name in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    for crate in CRATES:
        (copy / crate / "lib.rs").write_text((ROOT / crate / "lib.rs").read_text() + SWITCH)

    listing = ["cargo", "mutants", "--workspace", "--list", "--json"]
    if arguments.since:
        (copy / "new.diff").write_bytes(subprocess.check_output(["git", "diff", arguments.since], cwd=ROOT))
        listing += ["--in-diff", str(copy / "new.diff")]
    listed = json.loads(subprocess.check_output(listing, cwd=ROOT))
    if arguments.again:
        rows = [line.partition(": ") for line in arguments.again.read_text().splitlines()]
        # Edits move lines, so those are not compared.
        wanted = {re.sub(r":\d+", "", name, count=1) for outcome, _, name in rows if outcome in UNNOTICED}
        listed = [each for each in listed if re.sub(r":\d+", "", each["name"], count=1) in wanted]
    sources = {file: (ROOT / file).read_bytes() for file in {each["file"] for each in listed}}
    parsed = {file: (source, PARSER.parse(source)) for file, source in sources.items()}
    possible = (switched(number, each, *parsed[each["file"]]) for number, each in enumerate(listed, 1))
    mutants = compiling(copy, [mutant for mutant in possible if mutant])
    tally = Counter({"not compiled": len(listed) - len(mutants)})
    print(f"{len(mutants)} of {len(listed)} mutants compile", flush=True)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        tests = list(list_tests(copy))
        tests = [test for test, is_sound in zip(tests, list(pool.map(survey, tests)), strict=True) if is_sound]
        numbers = {file: {each.number for each in mutants if each.file == file} for file in sources}
        outcomes = pool.map(lambda mutant: trial(mutant, numbers[mutant.file], tests, arguments.seconds), mutants)
        for mutant, outcome in zip(mutants, outcomes, strict=True):
            tally[outcome] += 1
            print(f"{outcome}: {mutant.name}", flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main()
