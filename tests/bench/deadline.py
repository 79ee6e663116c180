#!/usr/bin/env python3
"""Times a deadline on cities against Storm's Pmax=? [F<=T "goal"] for one agent. Needs stormpy.

Both times leave out loading. mssp's includes the plan and the baseline, and Storm gives the number alone.
"""
import math
import statistics
import tempfile
import time
from pathlib import Path

import stormpy

import harness


def storm_chance(drn: Path, deadline: int) -> tuple:
    model = stormpy.build_model_from_drn(str(drn))
    query = stormpy.parse_properties(f'Pmax=? [F<={deadline} "goal"]')[0]
    times = []
    for _ in range(3):
        began = time.perf_counter()
        result = stormpy.model_checking(model, query, only_initial_states=True)
        times.append(time.perf_counter() - began)
    return float(result[model.initial_states[0]]), statistics.median(times)


def mssp_chance(mssp: Path, model: Path, agents: int, deadline: int) -> tuple:
    command = [mssp, "solve", model, "--agents", agents, "--deadline", deadline, "--no-store", "--json"]
    answers = [harness.run_once(command).answer for _ in range(3)]
    return answers[0]["chance"], statistics.median(answer["seconds"] for answer in answers)


def main() -> None:
    mssp = harness.arguments(__doc__).parse_args().mssp
    harness.heading("Length", "Deadline", "Chance", "Storm", "mssp", "Storm / mssp", "mssp, 10^6 agents")
    with tempfile.TemporaryDirectory() as folder:
        for length in (300, 1500):
            city = harness.generate_city(mssp, Path(folder) / f"city{length}", "--length", length)
            drn = city.with_suffix(".drn")
            harness.run_once([mssp, "export", city, "--output", drn, "--json"])
            mean = harness.solve(mssp, city, 1).answer["value"]
            for deadline in (round(0.95 * mean), round(mean), round(2 * mean)):
                expected, theirs = storm_chance(drn, deadline)
                chance, ours = mssp_chance(mssp, city, 1, deadline)
                if not math.isclose(chance, expected, rel_tol=1e-9):
                    raise SystemExit(f"mssp has {chance} and Storm {expected}")
                harness.row(length, deadline, f"{chance:.3g}", harness.duration(theirs), harness.duration(ours),
                            f"{theirs / ours:.2g}", harness.duration(mssp_chance(mssp, city, 10**6, deadline)[1]))


if __name__ == "__main__":
    main()
