#!/usr/bin/env python3
"""Times loading a city of about 10 million transitions, and Storm on the same DRN.

mssp is timed as a whole process, and Storm only while it loads. This interpreter needs stormpy.
"""
import sys
import tempfile
from pathlib import Path

from harness import arguments, duration, generate_city, heading, row, run_once

LOAD = """local model = assert(require("mssp").load(...))
local status = io.open("/proc/self/status"):read("a")
return { transitions = model:transitions(), held = tonumber(status:match("VmRSS:%s*(%d+)")) / 1024 }"""

STORM_LOAD = """import json, sys, time, stormpy, stormpy.io
began = time.perf_counter()
model = stormpy.build_model_from_drn(sys.argv[1])
print(json.dumps({"loading": time.perf_counter() - began}))
if len(sys.argv) > 2:
    stormpy.io.export_to_umb(model, sys.argv[2])"""


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--side", type=int, default=1450)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        script, drn, umb = (Path(scratch, name) for name in ("load.lua", "city.drn", "city.umb"))
        script.write_text(LOAD)
        tra = generate_city(args.mssp, Path(scratch, "city"), "--length", args.side, "--width", args.side)
        tra.with_suffix(".sta").unlink()
        run_once([args.mssp, "export", tra, "--output", drn, "--json"])
        run_once([sys.executable, "-c", STORM_LOAD, drn, umb])
        heading("File", "Size", "Time", "Speed", "Peak memory", "Loaded model", "Storm", "Ratio")
        for path in (tra, drn, umb):
            runs = [run_once([args.mssp, "run", script, path, "--json"]) for _ in range(3)]
            ours, size = sorted(runs, key=lambda one: one.seconds)[1], path.stat().st_size / 1e6
            cells = [path.suffix, f"{size:.0f} MB", duration(ours.seconds),
                     "" if path == umb else f"{size / ours.seconds:.0f} MB/s",
                     f"{ours.megabytes:.0f} MB", f"{ours.answer['held']:.0f} MB", "", ""]
            if path == drn:
                storm = run_once([sys.executable, "-c", STORM_LOAD, drn]).answer["loading"]
                cells[-2:] = duration(storm), f"{storm / ours.seconds:.1f}x"
            row(*cells)
        print(f"{ours.answer['transitions']} transitions")


if __name__ == "__main__":
    main()
