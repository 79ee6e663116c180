#!/usr/bin/env python3
"""The proven gap of response, with and without --prove, and of coorhit under a time limit."""
import statistics
import tempfile
from pathlib import Path

import harness
from harness import duration, heading, row

EPSILON = 1e-4


def percent(share: float) -> str:
    return f"{100 * share:.2g}%"


def solve(mssp: Path, model: Path, agents: int, *options) -> harness.Run:
    return harness.run_once([mssp, "solve", model, "--agents", agents, *options, "--no-store", "--json"])


def summarise(name: str, runs: list) -> None:
    gaps = [run.answer["gap"] for run in runs]
    row(name, len(runs), percent(sum(gap <= EPSILON for gap in gaps) / len(gaps)),
        percent(statistics.mean(gaps)), percent(max(gaps)),
        duration(statistics.median(run.seconds for run in runs)))


def coordinated_gaps(mssp: Path, folder: Path, seeds: list, seconds: float) -> None:
    heading("Length", "Agents", "Gap of `coorhit`, by seed")
    for length, agents in (20, 6), (30, 8), (50, 4):
        cities = [harness.generate_city(mssp, folder / f"{length}-{seed}", "--length", length, "--seed", seed)
                  for seed in seeds]
        runs = [solve(mssp, city, agents, "--solver", "coorhit", "--epsilon", 1e-6, "--time-limit", seconds)
                for city in cities]
        row(length, agents, ", ".join(percent(run.answer["gap"]) for run in runs))


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL:AGENTS[:REWARD]")
    parser.add_argument("--seeds", type=int, nargs="*", default=[801, 802])
    parser.add_argument("--coorhit-seeds", type=int, nargs="*", default=[9101, 9102, 9103])
    parser.add_argument("--seconds", type=float, default=10, help="for each city")
    parser.add_argument("--model-seconds", type=float, default=60, help="for each given model")
    args = parser.parse_args()
    prove = ["--prove", "--epsilon", EPSILON, "--time-limit"]
    with tempfile.TemporaryDirectory() as folder:
        cities = [harness.generate_city(args.mssp, Path(folder) / f"{length}-{seed}", "--length", length,
                                        "--seed", seed)
                  for length in range(10, 51, 10) for seed in args.seeds]
        if cities:
            heading("Cities", "Instances", "Within 1e-4", "Mean gap", "Worst gap", "Median time")
        for name, options in [("Default", []), ("`--prove`", [*prove, args.seconds])] if cities else []:
            summarise(name, [solve(args.mssp, city, agents, *options)
                             for city in cities for agents in (2, 3, 5, 10, 20)])
        if args.coorhit_seeds:
            coordinated_gaps(args.mssp, Path(folder), args.coorhit_seeds, args.seconds)
    if args.models:
        heading("Model", "Agents", "Gap", "Time")
    for model, agents, *reward in (given.split(":") for given in args.models):
        run = solve(args.mssp, Path(model), agents, *(["--reward", *reward] if reward else []), *prove,
                    args.model_seconds)
        row(Path(model).stem, agents, percent(run.answer["gap"]), duration(run.seconds))


if __name__ == "__main__":
    main()
