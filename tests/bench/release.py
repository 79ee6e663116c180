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


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("release", type=Path, help="its command")
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--agents", type=int, nargs="+", default=[2, 5, 20])
    parser.add_argument("--limit", type=float, default=100, help="seconds for one solve")
    end = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    args, options = parser.parse_args(sys.argv[1:end]), sys.argv[end + 1:]
    heading("Model", "Agents", "Earlier release", "Gap", "mssp", "Gap", "Ratio", "Memory", "Change in value")
    for model in args.models:
        for agents in args.agents:
            before, now = (harness.run([program, "solve", model, "--agents", agents, *options, "--no-store",
                                        "--json"], args.limit) for program in (args.release, args.mssp))
            change = before.answer and now.answer and now.answer["value"] / before.answer["value"] - 1
            row(model.stem, agents, *cells(before, args.limit), *cells(now, args.limit),
                f"{before.seconds / now.seconds:.1f}x", f"{now.megabytes:.0f} MB",
                "" if change is None else f"{change:+.0e}")


if __name__ == "__main__":
    main()
