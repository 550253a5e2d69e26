#!/usr/bin/env python3
"""Holds the README and the manual to what the program does. It takes about a quarter of an hour.

    scripts/doc_commands.py PROGRAM [commands|figures]

Each `spp` command must give the exit code that its comment names, or 0. Each figure that has a seed is worked
out again, and its page must have it.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
Row = dict[str, Any]


def shell(command: str) -> subprocess.CompletedProcess[str]:
    words = ["bash", "-c", command]
    return subprocess.run(words, check=False, stdin=subprocess.DEVNULL, capture_output=True, text=True)


def failed_commands() -> Iterator[str]:
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "spec/README.md"]:
        blocks = re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
        for command in re.findall(r"^(?:.*\| )?spp .*", "".join(blocks), re.MULTILINE):
            named = re.search(r"#.*exits (\d)", command)
            # A server runs until it is stopped.
            done = shell(f"timeout --preserve-status 3 {command}" if command.startswith("spp explore") else command)
            print(done.returncode, command, sep="  ", flush=True)
            if done.returncode != (int(named[1]) if named else 0):
                yield f"{page.name}: {command}\n{(done.stdout + done.stderr)[-500:]}"


def timed(arguments: str) -> Any:  # noqa: ANN401
    return json.loads(shell(f"spp time {arguments} --seed 1 --json").stdout)


def cells(arguments: str, cell: Callable[[Row], str]) -> list[str]:
    return [cell(row) for row in timed(arguments)["rows"]]


def table_row(*parts: object) -> str:
    return f"| {' | '.join(map(str, parts))} |"


def experiments() -> Iterator[str]:
    fit = timed("greenish -k 2 -n 1e3,1e4,1e5 --trials 100")["fit"]
    yield "the exponent is {:.3f} [{:.3f}, {:.3f}]".format(fit["exponent"], *fit["interval"])
    evidence = shell("spp verify higher-greenish --seed 1").stdout
    yield re.findall(r"grows with exponent .*?\]", evidence)[0].replace("-", "−")
    for arguments in [
        "vector -n 1e2,1e3,1e4 --fault-at 40 --corrupt 5 --move 5",
        "self-stabilising -n 32,128,512 --start localised --fault-at 100 --move 1",
    ]:
        yield table_row("; ".join(cells(arguments, lambda row: f"{row['recovery_time']:.1f}")))

    def drifting(row: Row) -> str:
        return f"drift {row['largest_offset_drift']:.2f} E; error {row['label_error']:.1f} E"

    def tolerant(row: Row) -> str:
        silent = {0: "all", 20: "none"}.get(row["unfinished"], f"{20 - row['unfinished']} of 20")
        return f"{silent} silent; error {row['label_error']:.1f} E"

    noisy = "vector -k 1 -n 16,128,1024 --noise 1 --max-time 300 --trials 20"
    yield table_row("none", *cells(noisy, drifting))
    for tolerance in [4, 8, 16]:
        yield table_row(f"{tolerance} E", *cells(f"{noisy} --tolerance {tolerance}", tolerant))


def findings() -> Iterator[str]:
    line, plane = (timed(f"leader --variant printed -n 100 -k {k} --trials 2000")["rows"][0] for k in [1, 2])
    yield f"{line['failed'] / 2000:.0%} end with a wrong or missing label on the line, and {plane['failed'] / 2000:.0%}"
    [row] = timed("self-stabilising -n 256 -k 2 --trials 300")["rows"]
    yield f"it ends {row['resets_by_contacts_misfit'] / (row['rounds'] - 1):.0%} of the rounds that fail"


def timing() -> Iterator[str]:
    for factor in [1, 2, 3]:
        buffers = f"buffer -n 4,8,32 --buffer-factor {factor} --trials 10000"
        missed = cells(buffers, lambda row: f"{1 - row['everybody_reset']:.2%}")
        rows = timed(f"self-stabilising -k 2 -n 8,256 --buffer-factor {factor} --trials 500")["rows"]
        rounds, times = [f"{row['rounds']:.1f}" for row in rows], [f"{row['mean']:.0f}" for row in rows]
        yield table_row(factor, *missed, *rounds, *times)

    def rounds_and_time(row: Row) -> str:
        if row["unfinished"] == row["trials"]:
            return "no trial finishes"
        return f"{row['rounds']:.1f} ({'≥ ' if row['unfinished'] else ''}{row['mean']:,.0f})"

    for factor in [1, 2, 3, 4, 6]:
        sizes = "8,32,256" if factor == 1 else "8,32,256,2048"
        arguments = f"self-stabilising -k 2 -n {sizes} --deadline-factor {factor} --trials 200 --max-time 5000"
        yield table_row(factor, *cells(arguments, rounds_and_time))
    short, long = (timed(f"self-stabilising -k 6 -n 32 --deadline-factor {c} --trials 60")["rows"][0] for c in [4, 8])
    yield f"C = 4 takes {short['rounds']:.0f} rounds and C = 8 takes {long['rounds']:.1f}"


def traces() -> Iterator[str]:
    small = json.loads(shell("spp run leader --variant printed -n 100 -k 2 --seed 1 --json").stdout)["shrunk"]
    yield f"shrinks to {small['n']} agents and {len(small['schedule'])} steps"


def missing_figures() -> Iterator[str]:
    for figures in [experiments, findings, timing, traces]:
        page = f"docs/{figures.__name__}.md"
        text = " ".join((ROOT / page).read_text().split())
        for figure in figures():
            print(page, figure, sep="  ", flush=True)
            if figure not in text:
                yield f"{page} lacks: {figure}"


def main(program: str, *chosen: str) -> int:
    parts: dict[str, Iterable[str]] = {"commands": failed_commands(), "figures": missing_figures()}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "bin").mkdir()
        shutil.copy(program, Path(folder, "bin", "spp"))
        shutil.copytree(ROOT / "examples", Path(folder, "examples"))
        os.environ["PATH"] = f"{folder}/bin{os.pathsep}{os.environ['PATH']}"
        os.chdir(folder)
        failures = [failure for part in chosen or parts for failure in parts[part]]
    print(*failures, f"{len(failures)} failed", sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
