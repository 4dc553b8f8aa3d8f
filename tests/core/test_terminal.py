"""What a run shows in the terminal."""

import os
import pty
import subprocess
import sys
import termios

from made_up_counts import vital_counts, write_folder
from support import ROOT, pipeline

ANNUAL = "results/mine/parental_deaths/annual.csv"


def test_a_terminal_gets_a_progress_bar_and_the_cause_of_a_failure_last(tmp_path):
    write_folder(tmp_path / "mine", vital_counts())
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", ANNUAL]
    command += ["--config", "data=mine", "groups=east"]
    status = subprocess.run(command, cwd=tmp_path, stderr=terminal).returncode
    shown = os.read(screen, 10_000).decode()
    os.close(screen)
    os.close(terminal)
    assert status != 0
    assert "1/3 jobs" in shown
    assert "[1] user_vital_counts" not in shown
    assert shown.splitlines()[-1].startswith("error: setting groups: the data have no 'east'")


def test_a_misspelt_target_gets_the_nearest_one(tmp_path):
    assert "Did you mean 'child_loss'?" in pipeline(tmp_path, "childloss").refusal()
