"""The package as a wheel, away from its checkout."""

import os
import subprocess
import sys

import pytest

from support import ROOT, Outcome

pytestmark = pytest.mark.slow


def test_the_wheel_builds_everything_once_and_leaves_its_installation_alone(tmp_path):
    site, folder = tmp_path / "site", tmp_path / "an empty folder"
    folder.mkdir()
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--quiet"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "-t", site, ROOT], check=True)

    def installation():
        return {path: path.stat().st_mtime_ns for path in site.rglob("*")}

    def run():
        done = subprocess.run(
            [sys.executable, site / "bin" / "kinloss", "run"],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": str(site)},
            capture_output=True,
            text=True,
        )
        return Outcome(done.returncode, done.stdout, done.stderr).succeeded()

    before, first = installation(), run()
    assert str(site) in first.err
    assert "warning" not in first.err.lower()
    assert first.out.count("do not quote") == 6
    assert "scenario range" in first.out
    assert {path.name for path in folder.glob("results/bundled/*.html")} == {
        "report.html",
        "explorer.html",
    }
    assert run().jobs == []
    assert installation() == before
