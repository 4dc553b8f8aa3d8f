"""Whole runs into an empty folder, and runs with nothing to do."""

from collections.abc import Iterator
from statistics import median

from benchmarks.lines import CPU, Line
from benchmarks.workspace import Workspace


def lines(workspace: Workspace) -> Iterator[Line]:
    for data, target in (("bundled", 120), ("papers", 180)):
        size, whole = f"`data={data}`", workspace.run(data)
        yield Line("The whole run, elapsed", size, whole.elapsed, "s", target)
        yield Line("Its CPU time", size, whole.seconds, CPU)
        idle = median(workspace.run(data).elapsed for _ in range(3))
        yield Line("A run with nothing to do, elapsed", size, idle, "s", 3)
