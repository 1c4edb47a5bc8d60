"""Prints the CPU seconds of one of the benchmark's Python jobs: `import`, or `diagram MODEL CALLS`."""

import sys
import time

import numpy  # noqa: F401

began = time.process_time()
import taufold  # noqa: E402

seconds = time.process_time() - began
if sys.argv[1] == "diagram":
    model, calls = taufold.load(sys.argv[2]), int(sys.argv[3])
    began = time.process_time()
    for _ in range(calls):
        model.diagram({"tau2": (0, 3)}, cycles=False, threads=1)
    seconds = (time.process_time() - began) / calls
print(seconds)
