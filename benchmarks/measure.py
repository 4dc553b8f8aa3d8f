"""How the benchmarks measure: each piece of work runs in a fresh process, on one thread."""

import os
import resource
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing import get_context
from typing import Any


@dataclass(frozen=True)
class Cost:
    seconds: float  # CPU time of the call; Python's start and the imports are left out
    megabytes: float  # peak memory of the whole process
    result: Any


def measure(work: Callable[..., Any], *arguments: Any) -> Cost:
    """`work` must be a function at the top level of a module."""
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # A process inherits its parent's peak memory; the fork server's is small.
    with get_context("forkserver").Pool(1) as pool:
        return pool.apply(_timed, (work, arguments))


def _timed(work: Callable[..., Any], arguments: tuple[Any, ...]) -> Cost:
    start = time.process_time()
    result = work(*arguments)
    seconds = time.process_time() - start
    return Cost(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, result)
