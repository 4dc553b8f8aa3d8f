"""What happens before a run's first job and after its last."""

import atexit
import fcntl
import os
import sys
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from kinloss import project
from kinloss.errors import KinlossError, plain_messages
from kinloss.files import UNFINISHED_PREFIX, remove
from kinloss.pipeline.terminal import BriefLog
from kinloss.report.datapackage import write_datapackage
from kinloss.report.summary import summary


class Run:
    def __init__(self, workflow: Any, results: Path) -> None:
        self._workflow, self._results = workflow, results
        self._succeeded = False
        self._log = BriefLog(workflow.output_settings.verbose)
        # Jobs must import this very package, installed or not.
        if project.ROOT.parent != project.PACKAGE:
            paths = [str(project.PACKAGE.parent), os.environ.get("PYTHONPATH", "")]
            os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        if workflow.is_main_process and not workflow.output_settings.dryrun:
            logger.addFilter(self._log)
            atexit.register(self._last_words)

    def start(self) -> None:
        with plain_messages():
            self._results.mkdir(parents=True, exist_ok=True)
            # Never closed: the system lifts the lock when this process ends, however it ends.
            lock = os.open(self._results / ".lock", os.O_CREAT | os.O_RDWR, 0o666)
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise KinlossError(
                    self._results,
                    "another run is writing to this folder",
                    "Wait for it to end, or choose another `results`.",
                ) from None
            for leftover in list(self._results.rglob(f"{UNFINISHED_PREFIX}*")):
                remove(leftover)

    def succeed(self) -> None:
        with plain_messages():
            write_datapackage(self._results)
        self._succeeded = True

    def _last_words(self) -> None:
        self._log.close()
        for cause in self._log.causes:
            print(cause, file=sys.stderr)
        if self._succeeded or self._log.nothing_to_do:
            built = [Path(file) for job in self._workflow.dag.jobs for file in job.output]
            print(summary(built), end="")
