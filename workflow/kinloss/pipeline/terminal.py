"""Snakemake's log, cut down to the progress of the run and to the cause of a failure."""

import logging
import sys
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from kinloss.errors import ERROR_PREFIX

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
_AFTERMATH = (
    "Exiting because a job execution failed",
    "Shutting down",
    "Will exit after finishing",
    "WorkflowError:\nAt least one job",
)


class BriefLog(logging.Filter):
    """Collects the faults that jobs found in the user's input, and hides what they set off."""

    def __init__(self, verbose: bool) -> None:
        super().__init__()
        self._verbose = verbose
        self.causes: list[str] = []
        self.nothing_to_do = False
        self._started = 0
        self._bar: tqdm | None = None

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def filter(self, record: logging.LogRecord) -> bool:
        event, text, facts = getattr(record, "event", None), str(record.msg), vars(record)
        self.nothing_to_do |= text.startswith("Nothing to be done")
        explained = event == LogEvent.JOB_ERROR and self._collect(facts["log"])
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
        # A job's own traceback is printed already; this one only says that Python was called.
        if event == LogEvent.ERROR and "CalledProcessError" in text:
            return False
        if explained or (self.causes and text.startswith(_AFTERMATH)):
            return False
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

    def _collect(self, logs: list[str]) -> bool:
        for log in map(Path, logs):
            text = log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""
            if text.startswith(ERROR_PREFIX):
                if text.strip() not in self.causes:
                    self.causes.append(text.strip())
                return True
        return False
