#!/usr/bin/env python3
"""Manhattan's measured travel times, beside SOTA-Py and beside an earlier release of mssp.

The peer is a command that takes FROM TO DEADLINE, and prints {"chance": ..., "seconds": ...} with
the time of SOTA-Py's policy phase. Given a further STEM, it writes its model there, with the reward
"seconds".
"""

import math
import shlex
import tempfile
from pathlib import Path

import harness
from harness import duration, heading, row

TIMED = ("--reward", "seconds")


def cost(run: harness.Run) -> str:
    return f"{duration(run.seconds)}, {run.megabytes:.0f} MB"


def beside_peer(mssp: Path, peer: list, trip: list, model: Path) -> None:
    theirs = harness.run_once([*peer, *trip])
    ours = harness.solve(mssp, model, 1, *TIMED, "--deadline", trip[2])
    if not math.isclose(ours.answer["chance"], theirs.answer["chance"], rel_tol=1e-7):
        raise SystemExit(f"mssp has {ours.answer['chance']} and SOTA-Py {theirs.answer['chance']}")
    policy = theirs.answer["seconds"]
    row(
        f"{trip[0]} to {trip[1]}",
        trip[2],
        f"{ours.answer['chance']:.4f}",
        cost(theirs),
        duration(policy),
        cost(ours),
        f"{policy / ours.seconds:.0f}x",
    )


def beside_release(mssp: Path, release: Path, model: Path, deadline: str) -> None:
    heading("Work", "Earlier release", "mssp", "Ratio")
    solve = ["solve", model, *TIMED, "--no-store", "--memory-limit", 12000]
    for name, words in [
        ("Loading", ["info", model]),
        ("The deadline", [*solve, "--deadline", deadline]),
        ("The expected time of 3 agents", [*solve, "--agents", 3]),
    ]:
        before, now = (harness.run([program, *words, "--json"]) for program in (release, mssp))
        row(name, cost(before), cost(now), f"{before.seconds / now.seconds:.1f}x")


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("peer", type=shlex.split, help="the command, in quotes")
    parser.add_argument("trips", nargs="+", metavar="FROM:TO:DEADLINE")
    parser.add_argument("--release", type=Path, help="its command, which gets the first trip")
    args = parser.parse_args()
    trips = [trip.split(":") for trip in args.trips]
    with tempfile.TemporaryDirectory() as folder:
        heading(
            "Trip",
            "Deadline",
            "Chance",
            "SOTA-Py",
            "Its policy phase",
            "mssp",
            "Policy phase / mssp",
        )
        for number, trip in enumerate(trips):
            harness.run_once([*args.peer, *trip, Path(folder, str(number))])
            beside_peer(args.mssp, args.peer, trip, Path(folder, f"{number}.tra"))
        if args.release:
            beside_release(args.mssp, args.release, Path(folder, "0.tra"), trips[0][2])


if __name__ == "__main__":
    main()
