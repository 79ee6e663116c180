"""What the benchmarks share: timing whole processes, and printing Markdown tables."""
import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple, Optional, Sequence

ROOT = Path(__file__).resolve().parents[2]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    answer: Optional[dict]  # None if the process ran out of time


def arguments(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--mssp", type=Path, default=ROOT / "build/mssp")
    return parser


def run_once(command: Sequence, limit: Optional[float] = None) -> Run:
    """Runs a command whose last line of output is a JSON object."""
    words = [str(word) for word in command]
    if limit:
        words = ["timeout", "--signal=KILL", "--foreground", str(limit), *words]
    with tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        process = subprocess.Popen(words, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = status
        output.seek(0)
        if status != 0 and not (limit and seconds >= limit):
            raise SystemExit(f"failed: {' '.join(words)}")
        answer = json.loads(output.read().splitlines()[-1]) if status == 0 else None
    return Run(seconds, usage.ru_maxrss / 1024, answer)


def run(command: Sequence, limit: Optional[float] = None) -> Run:
    """Repeats a short command for about a second, and gives the median time."""
    runs = [run_once(command, limit)]
    while len(runs) < 21 and sum(one.seconds for one in runs) < 1:
        runs.append(run_once(command, limit))
    return runs[0]._replace(seconds=statistics.median(one.seconds for one in runs))


def solve(mssp: Path, model: Path, agents: int, *options) -> Run:
    return run([mssp, "solve", model, "--agents", agents, *options, "--no-store", "--json"])


def generate_city(mssp: Path, stem: Path, *options) -> Path:
    run_once([mssp, "generate", "city", *options, "--output", stem, "--json"])
    return stem.with_suffix(".tra")


def row(*cells) -> None:
    print("|", " | ".join(str(cell) for cell in cells), "|", flush=True)


def heading(*cells) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"
