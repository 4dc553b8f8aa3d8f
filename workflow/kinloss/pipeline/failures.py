"""Finding, in Snakemake's account of a failure, the one cause that a user can mend."""

import logging
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from snakemake_interface_logger_plugins.common import LogEvent

from kinloss.errors import ERROR_PREFIX, KinlossError, is_storage_fault, message_for, suggest

_NO_RULE = re.compile(r"No rule to produce (.*) \(if you")
_AFTERMATH = (
    "Exiting because a job execution failed",
    "Shutting down",
    "Will exit after finishing",
    "WorkflowError:\nAt least one job",
)


class Failures(logging.Filter):
    """Collects those causes, and hides what they set off."""

    def __init__(self, verbose: bool) -> None:
        super().__init__()
        self._verbose = verbose
        self.causes: list[str] = []
        self.targets: list[str] = []

    def filter(self, record: logging.LogRecord) -> bool:
        event, text = getattr(record, "event", None), str(record.msg)
        cause = None
        if event == LogEvent.JOB_ERROR:
            cause = next(filter(None, map(_cause_in_log, vars(record)["log"])), None)
        elif event == LogEvent.ERROR and (unknown := _NO_RULE.search(text)):
            cure = suggest(unknown[1], self.targets)
            cause = message_for(KinlossError(f"target {unknown[1]}", "no rule builds it", cure))
        elif event == LogEvent.ERROR:
            cause = next(map(message_for, _mendable(sys.exception())), None)
        # Jobs that run side by side meet the same fault, such as a full disk, at different files.
        if cause and not any(known.endswith(cause.split(": ", 2)[-1]) for known in self.causes):
            self.causes.append(cause)
        # A job's own traceback is printed already; this one only says that Python was called.
        is_echo = event == LogEvent.ERROR and "CalledProcessError" in text
        is_aftermath = self.causes and text.startswith(_AFTERMATH)
        return self._verbose or not (cause or is_echo or is_aftermath)


def _mendable(fault: BaseException | None) -> Iterator[Exception]:
    """Snakemake wraps what a rule's functions raise, and its own trouble with the disk."""
    while fault:
        if isinstance(fault, KinlossError) or is_storage_fault(fault):
            yield fault
        fault = fault.__cause__ or fault.__context__


def _cause_in_log(name: str) -> str | None:
    log = Path(name)
    if log.is_file() and (text := log.read_text(encoding="utf-8", errors="replace")):
        return text.strip() if text.startswith(ERROR_PREFIX) else None
    try:
        # A job says nothing if it is killed, or if the disk is too full. Writing tells which.
        log.write_text("The job ended without a message.\n", encoding="utf-8")
    except OSError as fault:
        fault.filename = name
        return message_for(fault) if is_storage_fault(fault) else None
    return None
