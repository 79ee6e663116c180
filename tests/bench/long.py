"""Long and slowly mixing models: CPU time, peak memory, and whether limits hold."""
import resource
import tempfile
from pathlib import Path

import harness


def write_chain(path: Path, moves: list) -> Path:
    """`moves` has each state's outcomes. The first state is the start, and one more the goal."""
    size = len(moves) + 1
    with path.open("w") as file:
        file.write(f"@type: DTMC\n@nr_states\n{size}\n@nr_choices\n{size}\n@model\n")
        for state, outcomes in enumerate([*moves, {len(moves): 1}]):
            label = " init" if state == 0 else " goal" if state == len(moves) else ""
            file.write(f"state {state}{label}\n\taction 0\n")
            file.writelines(f"\t\t{to} : {chance}\n" for to, chance in outcomes.items())
    return path


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(mssp: Path, name: str, model: Path, agents: int, *options) -> float:
    began = cpu_seconds()
    run = harness.run_once([mssp, "solve", model, "--agents", agents, *options, "--no-store", "--json"], 60)
    seconds = cpu_seconds() - began
    harness.row(name, agents, harness.duration(seconds), f"{run.megabytes:.0f} MB",
                run.answer["status"] if run.answer else "no answer")
    return seconds


def main() -> None:
    mssp = harness.arguments(__doc__).parse_args().mssp
    harness.heading("Model", "Agents", "CPU time", "Memory", "Status")
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "chain.drn")
        for tosses in (20, 100):
            write_chain(model, [{0: 0.5, state + 1: 0.5} for state in range(tosses)])
            measure(mssp, f"{tosses} tosses in a row", model, 100)
        for states in (10_000, 100_000):
            write_chain(model, [{state: 0.1, state + 1: 0.9} for state in range(states)])
            measure(mssp, f"Line of {states:,} states", model, 5, "--memory-limit", 100)
        measure(mssp, "The same with `--time-limit 1`", model, 5, "--time-limit", 1)
        short, long = [measure(mssp, f"City of length {length}",
                               harness.generate_city(mssp, Path(folder, "city"), "--length", length), 5)
                       for length in (100, 1000)]
    print(f"\nThe longer city costs {long / short:.0f} times as much.")


if __name__ == "__main__":
    main()
