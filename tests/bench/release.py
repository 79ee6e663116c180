#!/usr/bin/env python3
"""The same solves by an earlier release and by this one. Options after "--" go to each solve."""

import sys
from pathlib import Path

import harness
from harness import duration, heading, row


def cells(run: harness.Run, limit: float) -> tuple:
    if not run.answer:
        return f"> {duration(limit)}", ""
    return duration(run.seconds), f"{100 * run.answer['gap']:.2g}%"


def change_in_value(before: harness.Run, now: harness.Run) -> str:
    if not before.answer or not now.answer:
        return ""
    return f"{now.answer['value'] / before.answer['value'] - 1:+.0e}"


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("release", type=Path, help="its command")
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--agents", type=int, nargs="+", default=[2, 5, 20])
    parser.add_argument("--limit", type=float, default=100, help="seconds for one solve")
    end = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    args, options = parser.parse_args(sys.argv[1:end]), sys.argv[end + 1 :]
    heading(
        "Model",
        "Agents",
        "Earlier release",
        "Gap",
        "mssp",
        "Gap",
        "Ratio",
        "Memory",
        "Change in value",
    )
    for model in args.models:
        for agents in args.agents:
            words = ["solve", model, "--agents", agents, *options, "--no-store", "--json"]
            before = harness.run([args.release, *words], args.limit)
            now = harness.run([args.mssp, *words], args.limit)
            row(
                model.stem,
                agents,
                *cells(before, args.limit),
                *cells(now, args.limit),
                f"{before.seconds / now.seconds:.1f}x",
                f"{now.megabytes:.0f} MB",
                change_in_value(before, now),
            )


if __name__ == "__main__":
    main()
