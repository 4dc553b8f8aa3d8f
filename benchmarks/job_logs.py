"""What each job of the pipeline says in its log of its own cost."""

import re
from dataclasses import dataclass
from pathlib import Path

_COST = re.compile(
    r"CPU seconds: ([\d.]+) for imports, ([\d.]+) for the work\nPeak memory: at most (\d+) MB"
)


@dataclass(frozen=True)
class JobCost:
    imports: float  # CPU seconds
    work: float
    megabytes: float


def job_cost(log: Path) -> JobCost:
    found = _COST.search(log.read_text(encoding="utf-8"))
    if not found:
        raise RuntimeError(f"{log} does not give the job's CPU time and memory.")
    return JobCost(*map(float, found.groups()))
