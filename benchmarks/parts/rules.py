"""What each rule's jobs take, beside what the rule asks of a cluster."""

import csv
from ast import literal_eval
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.job_logs import job_cost
from benchmarks.lines import VERDICTS, number
from benchmarks.workspace import Workspace


@dataclass(frozen=True)
class Rule:
    name: str
    seconds: float
    minutes_asked: int
    megabytes: float
    megabytes_asked: int

    @property
    def met(self) -> bool:
        return self.seconds <= 60 * self.minutes_asked and self.megabytes <= self.megabytes_asked

    def cells(self) -> dict[str, str]:
        return {
            "Rule": f"`{self.name}`",
            "Longest job": f"{self.seconds:.1f} s",
            "Time asked": f"{self.minutes_asked} min",
            "Largest job": f"{number(self.megabytes)} MB",
            "Memory asked": f"{self.megabytes_asked:,} MB",
            "Verdict": VERDICTS[self.met],
        }


def lines(workspace: Workspace) -> Iterator[Rule]:
    yield from cluster_rules([workspace.run(data).results for data in ("papers", "bundled")])


def cluster_rules(results: Sequence[Path]) -> Iterator[Rule]:
    """From Snakemake's extended benchmark files in these results folders."""
    by_rule = defaultdict(list)
    for path in (path for folder in results for path in folder.glob("logs/**/*.tsv")):
        with path.open(encoding="utf-8", newline="") as file:
            for job in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
                job |= literal_eval(job["resources"])
                if "mem_mb" in job:
                    # Snakemake's samples can miss the peak, and the job's own omits its children.
                    sampled = float(job["max_rss"].replace("NA", "0"))
                    job["peak"] = max(sampled, job_cost(path.with_suffix(".log")).megabytes)
                    by_rule[job["rule_name"]].append(job)
    for name, jobs in sorted(by_rule.items()):
        yield Rule(
            name,
            max(float(job["s"]) for job in jobs),
            max(int(job["runtime"]) for job in jobs),
            max(float(job["peak"]) for job in jobs),
            max(int(job["mem_mb"]) for job in jobs),
        )
