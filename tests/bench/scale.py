#!/usr/bin/env python3
"""Measures growth in agents and in states, the proven gap, and one agent beside Storm.

The gap is averaged over the given models with 5 and 20 agents. This interpreter needs stormpy.
"""
import statistics
import sys
import tempfile
from pathlib import Path

from harness import arguments, duration, generate_city, heading, row, run_once, solve


def write_for_storm(model: Path, stem: Path) -> Path:
    """Storm's explicit format is the one that it loads fastest."""
    with open(model) as source, open(stem.with_suffix(".tra"), "w") as transitions:
        states = int(next(source).split()[0])
        transitions.write("mdp\n")
        transitions.writelines(line.rsplit(" ", 1)[0] + "\n" for line in source)
    start, goal = (line.split(":")[0] for line in model.with_suffix(".lab").read_text().splitlines()[1:])
    stem.with_suffix(".lab").write_text(f"#DECLARATION\ninit goal\n#END\n{start} init\n{goal} goal\n")
    stem.with_suffix(".rew").write_text("".join(f"{state} 1\n" for state in range(states)))
    return stem.with_suffix(".tra")


def report(name: str, found) -> None:
    gap = f"{found.answer['gap']:.2g}" if "gap" in found.answer else ""
    row(name, duration(found.seconds), f"{found.megabytes:.0f} MB", f"{found.answer['value']:.6f}", gap)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("models", type=Path, nargs="+")
    args = parser.parse_args()
    gaps = [solve(args.mssp, model, agents).answer["gap"] for model in args.models for agents in (5, 20)]
    print(f"Proven gap: mean {statistics.mean(gaps):.3%}, largest {max(gaps):.3%}")
    heading("Instance", "Time", "Memory", "Value", "Gap")
    for solver in ("response", "autohit"):
        for agents in (100, 1000):
            report(f"{args.models[-1].stem}, {agents} agents, {solver}",
                   solve(args.mssp, args.models[-1], agents, "--solver", solver))
    with tempfile.TemporaryDirectory() as scratch:
        for side, agents in ((316, 20), (1000, 1)):
            city = generate_city(args.mssp, Path(scratch, "city"), "--length", side, "--width", side)
            report(f"{side} x {side} city, {agents} agent(s)", solve(args.mssp, city, agents))
        peer = Path(__file__).with_name("storm_peer.py")
        report("the same, Storm", run_once([sys.executable, peer, write_for_storm(city, Path(scratch, "storm"))]))


if __name__ == "__main__":
    main()
