"""Runs that are killed, that collide, or whose code changes."""

import fcntl
import os
import pty
import shutil
import signal
import subprocess
import sys
import termios

import pytest

from made_up_counts import vital_counts, write_folder
from support import ROOT, pipeline

ANNUAL = "results/mine/parental_deaths/annual.csv"
SETTINGS = {"data": "mine", "draws": 10, "methods": "corrected"}


@pytest.mark.slow
def test_after_a_kill_the_same_command_finishes_the_run(tmp_path):
    write_folder(tmp_path / "mine", vital_counts())
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", ANNUAL, "--cores", "1"]
    command += ["--config", *(f"{key}={value}" for key, value in SETTINGS.items())]
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as run:
        next(line for line in run.stderr if line.startswith("[4] parental_deaths_draws"))
        os.killpg(run.pid, signal.SIGKILL)
    leftover = tmp_path / "results/mine/inputs/.unfinished-1-deaths.csv"
    leftover.touch()
    resumed = pipeline(tmp_path, ANNUAL, **SETTINGS).succeeded()
    assert resumed.rules <= {"parental_deaths_draws", "parental_deaths_tables"}
    assert len(resumed.jobs) <= 2
    assert not leftover.exists()
    pipeline(tmp_path, ANNUAL.replace("mine", "whole"), results="results/whole", **SETTINGS)
    assert (tmp_path / ANNUAL).read_text() == (
        tmp_path / ANNUAL.replace("mine", "whole")
    ).read_text()


def test_a_second_run_on_one_results_folder_is_refused(tmp_path):
    write_folder(tmp_path / "mine", vital_counts())
    (tmp_path / "results/mine").mkdir(parents=True)
    with (tmp_path / "results/mine/.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        run = pipeline(tmp_path, **SETTINGS)
    assert "another run is writing" in run.refusal()
    assert run.jobs == []


@pytest.mark.slow
def test_editing_code_reruns_what_uses_it_and_no_more(tmp_path):
    root = tmp_path / "checkout"
    for part in (
        "workflow",
        "config",
        "envs",
        "profiles",
        "resources/bundled",
        "resources/published",
    ):
        shutil.copytree(ROOT / part, root / part)
    shutil.copy(ROOT / "Snakefile", root)
    write_folder(tmp_path / "mine", vital_counts(groups=["total"], causes=[]))

    def rules_after_editing(module, target):
        with (root / "workflow/kinloss" / module).open("a") as source:
            source.write("# edited\n")
        return pipeline(tmp_path, target, root=root, **SETTINGS).succeeded().rules

    figures = "results/mine/parental_deaths/figures"
    pipeline(tmp_path, figures, root=root, **SETTINGS).succeeded()
    assert rules_after_editing("figures/style.py", figures) == {"parental_deaths_figures"}
    assert rules_after_editing("models/noise.py", ANNUAL) == {
        f"parental_deaths_{step}" for step in ("shares", "draws", "tables")
    }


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
