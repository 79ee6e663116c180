#!/usr/bin/env python3
"""Times coorhit beside Storm's sound mode on the hand-built product, as whole processes.

PRODUCT is a script that takes STEM AGENTS and prints that product in the PRISM language. Each case
is MODEL.tra:AGENTS. This interpreter needs stormpy.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import arguments, duration, generate_city, heading, row, run_once, solve


def beside_storm(args, scratch: Path) -> None:
    heading("Model", "Agents", "Storm", "Value", "coorhit", "Value", "Ratio")
    for case in args.cases:
        model, agents = Path(case.rpartition(":")[0]), case.rpartition(":")[2]
        product = scratch / "product.prism"
        product.write_bytes(subprocess.check_output([sys.executable, args.product, model.with_suffix(""), agents]))
        peer = run_once([sys.executable, Path(__file__).with_name("storm_peer.py"), product], args.limit)
        ours = solve(args.mssp, model, agents, "--solver", "coorhit")
        over = "" if peer.answer else "> "
        row(model.stem, agents, over + duration(peer.seconds), f"{peer.answer['value']:.6f}" if peer.answer else "",
            duration(ours.seconds), f"{ours.answer['value']:.6f}", f"{over}{peer.seconds / ours.seconds:.0f}x")


def paper_sizes(args, scratch: Path) -> None:
    runs = []
    for length in range(3, 11):
        for seed in (1, 2, 3):
            city = generate_city(args.mssp, scratch / "jam", "--length", length, "--congestion", 1, "--seed", seed)
            runs += [run_once([args.mssp, "solve", city, "--agents", agents, "--solver", "coorhit", "--no-store", "--json"])
                     for agents in (2, 3, 4)]
    times = sorted(one.seconds for one in runs)
    optimal = sum(one.answer["status"] == "optimal" for one in runs)
    print(f"The paper's sizes: {optimal} of {len(runs)} optimal; median {duration(times[len(times) // 2])},"
          f" slowest {duration(times[-1])}")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("product", type=Path)
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--limit", type=float, default=120, help="seconds after which Storm is stopped")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        paper_sizes(args, Path(scratch))
        beside_storm(args, Path(scratch))


if __name__ == "__main__":
    main()
