#!/usr/bin/env python3
"""Times autohit and response beside a PyTorch implementation of AutoHit, as whole processes.

The peer is a script that takes STEM AGENTS --init --threads --steps and prints {"value": ...}.
It runs under this interpreter, on whichever number of threads a short trial finds fastest.
"""
import os
import sys
from pathlib import Path

from harness import arguments, duration, heading, row, run_once, solve


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("peer", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--agents", type=int, default=20)
    args = parser.parse_args()

    def run_peer(model: Path, *options):
        return run_once([sys.executable, args.peer, model.with_suffix(""), args.agents, *options])

    threads = min({1, os.cpu_count()}, key=lambda count: run_peer(
        args.models[0], "--threads", count, "--steps", 40).answer["seconds"])
    print(f"{args.agents} agents; PyTorch on {threads} thread(s)")
    heading("Model", "Start", "PyTorch", "Value", "autohit", "Value", "Ratio", "response", "Value",
            "Ratio")
    for model in args.models:
        for start in ("lp", "random"):
            peer = run_peer(model, "--threads", threads, "--init", start)
            cells = [model.stem, start, duration(peer.seconds), f"{peer.answer['value']:.4f}"]
            for options in (["--solver", "autohit", "--init", start], []):
                ours = solve(args.mssp, model, args.agents, *options)
                cells += [duration(ours.seconds), f"{ours.answer['value']:.4f}",
                          f"{peer.seconds / ours.seconds:.0f}x"]
            row(*cells)


if __name__ == "__main__":
    main()
