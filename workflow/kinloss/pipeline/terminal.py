"""Snakemake's log, cut down to the progress of the run."""

import logging
import sys
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

_ROUTINE_EVENTS = (
    LogEvent.JOB_FINISHED,
    LogEvent.JOB_STARTED,
    LogEvent.PROGRESS,
    LogEvent.RESOURCES_INFO,
    LogEvent.RUN_INFO,
    LogEvent.WORKFLOW_STARTED,
)
_ROUTINE_TEXTS = (
    "Assuming unrestricted shared filesystem",
    "Building DAG",
    "Conda environments: ignored",
    "DAG of jobs will be updated",
    "Select jobs",
    "Updating checkpoint",
    "Using shell",
    "Complete log",
    "Elapsed time",
    "host: ",
)


class BriefLog(logging.Filter):
    def __init__(self, verbose: bool) -> None:
        super().__init__()
        self._verbose = verbose
        self.nothing_to_do = False
        self._started = 0
        self._bar: tqdm | None = None

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def filter(self, record: logging.LogRecord) -> bool:
        event, text, facts = getattr(record, "event", None), str(record.msg), vars(record)
        self.nothing_to_do |= text.startswith("Nothing to be done")
        if self._verbose:
            return True
        if sys.stderr.isatty() and event in (LogEvent.JOB_INFO, LogEvent.PROGRESS):
            self._show_progress(facts)
            return False
        if event == LogEvent.JOB_INFO:
            self._started += 1
            wildcards = " ".join(str(value) for _, value in facts["wildcards"].items())
            facts.update(event=None, args=())
            record.msg = f"[{self._started}] {facts['rule_name']} {wildcards}".rstrip()
            return True
        shown = event not in _ROUTINE_EVENTS and not text.startswith(_ROUTINE_TEXTS)
        if shown and self._bar is not None:
            self._bar.clear()
        return shown

    def _show_progress(self, facts: dict[str, Any]) -> None:
        """One line that is redrawn. The total grows as checkpoints split the work."""
        if self._bar is None:
            layout = "{bar:20} {n_fmt}/{total_fmt} jobs, {elapsed}  {desc}"
            self._bar = tqdm(bar_format=layout, leave=False)
        if "rule_name" in facts:
            self._bar.set_description_str(facts["rule_name"].replace("_", " "))
        else:
            self._bar.total, self._bar.n = facts["total"], facts["done"]
            self._bar.refresh()
