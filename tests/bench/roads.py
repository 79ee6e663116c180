#!/usr/bin/env python3
"""Durations on road networks.

Each STEM names three models of one trip with the reward "minutes": STEM.tra with times in tenths,
STEM-raw.tra with times as measured, and STEM-unrolled.tra with a state for each tenth and no reward.
The first table needs stormpy.
"""
import sys
import tempfile
from pathlib import Path

import harness
from harness import duration, heading, row

TIMED = ("--reward", "minutes")


def percent(share: float) -> str:
    return f"{100 * share:.2g}%"


def one_agent(mssp: Path, stem: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        drn = Path(folder) / "model.drn"
        harness.run_once([mssp, "export", f"{stem}.tra", *TIMED, "--output", drn, "--json"])
        storm = harness.run([sys.executable, Path(__file__).with_name("storm_peer.py"), drn])
        ours = harness.solve(mssp, drn, 1, *TIMED)
    inside = storm.answer["seconds"]
    row(stem.name, f"{ours.answer['value']:.6g}", duration(ours.seconds), f"{storm.answer['value']:.6g}",
        duration(inside), f"{inside / ours.seconds:.1f}x")


def beside_unrolled(mssp: Path, stem: Path, agents: int, solver: str, limit: float) -> None:
    options = ["--solver", solver, "--memory-limit", 8000]
    ours = harness.solve(mssp, Path(f"{stem}.tra"), agents, *TIMED, *options)
    peer = harness.run([mssp, "solve", f"{stem}-unrolled.tra", "--agents", agents, *options,
                        "--no-store", "--json"], limit)
    over = "" if peer.answer else "> "
    row(stem.name, solver, agents, f"{ours.answer['value']:.6f}", f"{ours.answer['lower_bound']:.6f}",
        duration(ours.seconds), f"{ours.megabytes:.0f} MB", over + duration(peer.seconds),
        f"{over}{peer.seconds / ours.seconds:.0f}x")


def finer_ticks(mssp: Path, stem: Path, agents: int) -> None:
    coarse, fine = (harness.solve(mssp, Path(f"{stem}.tra"), agents, *TIMED, "--resolution", tick)
                    for tick in ("0.1", "0.01"))
    raw = harness.solve(mssp, Path(f"{stem}-raw.tra"), agents, *TIMED).answer
    row(stem.name, f"{fine.seconds / coarse.seconds:.1f}x", f"{fine.megabytes / coarse.megabytes:.1f}x",
        raw["tick"], percent(raw["rounding"] / raw["value"]))


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("stems", type=Path, nargs="+", metavar="STEM")
    parser.add_argument("--agents", type=int, nargs="+", default=[2, 5, 20], help="for response")
    parser.add_argument("--coordinated", type=int, nargs="*", default=[], help="agents for coorhit")
    parser.add_argument("--limit", type=float, default=60, help="seconds for an unrolled model")
    parser.add_argument("--no-finer", action="store_true", help="leave out the last table")
    args = parser.parse_args()
    heading("Network", "One agent", "mssp", "Storm's value", "Storm, without its start", "Ratio")
    for stem in args.stems:
        one_agent(args.mssp, stem)
    heading("Network", "Solver", "Agents", "Value", "Bound", "Time", "Memory", "Unrolled", "Ratio")
    for stem in args.stems:
        for solver, counts in ("response", args.agents), ("coorhit", args.coordinated):
            for agents in counts:
                beside_unrolled(args.mssp, stem, agents, solver, args.limit)
    if not args.no_finer:
        heading("Network", "Time, tick / 10", "Memory, tick / 10", "Tick for raw times", "Gap from rounding")
        for stem in args.stems:
            finer_ticks(args.mssp, stem, 5)


if __name__ == "__main__":
    main()
