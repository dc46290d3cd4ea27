"""A belt ten times as long must take at most 12 times the time, and twice the memory.

Each is assessed in a new process, with one worker, no cache and no report, whose fixed cost would
flatter the ratios.
"""

import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import icebelt
from icebelt.pipeline import execute
from icebelt.samples import copy_sample
from icebelt.stages.context import Options

BAYS, AFT_M, BAY_M = (2, 20), 24, 2


def cost(bays: int) -> tuple[float, float]:
    """Seconds, and the peak memory in GB, of so many bays of the sample's midbody."""
    with tempfile.TemporaryDirectory() as folder:
        project = icebelt.load(copy_sample("belt", Path(folder)))
        extent = {"area": None, "x_m": (AFT_M, AFT_M + bays * BAY_M)}
        project.belt = [project.belt[1].model_copy(update=extent)]
        start = time.perf_counter()
        execute("run", project, None, Options("builtin", 1, cache=False, report=False), None)
        seconds = time.perf_counter() - start
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        short, long = pool.map(cost, BAYS)
    for k, (name, unit, most) in enumerate((("Time", "s", 12), ("Memory", "GB", 2))):
        ratio = f"{name} of {BAYS[1]} bays over {BAYS[0]}: {long[k] / short[k]:.2f}"
        print(f"{ratio}, at most {most} ({long[k]:.3g} and {short[k]:.3g} {unit})")
