#!/usr/bin/env python3
"""Prints Rmin=? [F "goal"] in Storm's sound mode, at its default precision of 1e-6.

Takes a .drn file, a .tra in Storm's explicit format, or a PRISM-language model. Needs stormpy.
"""
import json
import sys
import time

import stormpy


def main(path: str) -> None:
    began = time.perf_counter()
    query = 'Rmin=? [F "goal"]'
    if path.endswith(".drn"):
        properties = stormpy.parse_properties(query)
        model = stormpy.build_model_from_drn(path)
    elif path.endswith(".tra"):
        properties = stormpy.parse_properties(query)
        model = stormpy.build_model_from_explicit(path, path[:-4] + ".lab",
                                                  state_rewards=path[:-4] + ".rew")
    else:
        program = stormpy.parse_prism_program(path)
        properties = stormpy.parse_properties(query, program)
        model = stormpy.build_model(program, properties)
    loaded = time.perf_counter()
    environment = stormpy.Environment()
    environment.solver().force_soundness = True
    result = stormpy.model_checking(model, properties[0], only_initial_states=True, environment=environment)
    print(json.dumps({"value": float(result[model.initial_states[0]]), "states": model.nr_states,
                      "loading": loaded - began, "seconds": time.perf_counter() - began}))


if __name__ == "__main__":
    main(sys.argv[1])
