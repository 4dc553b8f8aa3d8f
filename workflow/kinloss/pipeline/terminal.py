"""Snakemake's log, cut down to a line per job and to the cause of a failure."""

import logging
from pathlib import Path

from snakemake_interface_logger_plugins.common import LogEvent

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

    def filter(self, record: logging.LogRecord) -> bool:
        event, text, facts = getattr(record, "event", None), str(record.msg), vars(record)
        self.nothing_to_do |= text.startswith("Nothing to be done")
        explained = event == LogEvent.JOB_ERROR and self._collect(facts["log"])
        if self._verbose:
            return True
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
        return event not in _ROUTINE_EVENTS and not text.startswith(_ROUTINE_TEXTS)

    def _collect(self, logs: list[str]) -> bool:
        for log in map(Path, logs):
            text = log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""
            if text.startswith(ERROR_PREFIX):
                if text.strip() not in self.causes:
                    self.causes.append(text.strip())
                return True
        return False
