"""A sweep through the real Snakemake."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

SWEEP = """
domain: l-shape
problem: {source: 1}
stop: {dofs: 300000}
snapshots: []
sweep: {method.theta: [0.3, 0.4, 0.5, 0.6]}
"""
SMALL = "domain: l-shape\nproblem: {source: 1}\nstop: {iterations: 2}\nsweep: {method.theta: [0.3, 0.6]}\n"
SNAKEMAKE = [Path(sys.executable).with_name("snakemake"), "--cores", "2"]


def solvers_under(pid, command):
    """The descendants of a process that are running `tifiss-repro run`."""
    listing = subprocess.run(["ps", "-eww", "-o", "pid=,ppid=,args="], capture_output=True, text=True).stdout
    processes = [line.split(maxsplit=2) for line in listing.splitlines()]
    family = {pid}
    while born := {int(own) for own, parent, _ in processes if int(parent) in family} - family:
        family |= born
    return [int(own) for own, _, line in processes if int(own) in family and line.startswith(f"{command} run")]


def test_a_killed_sweep_resumes_and_equals_a_serial_one(command, tifiss, tmp_path):
    tifiss("init", ".")
    (tmp_path / "my sweep.yaml").write_text(SWEEP)
    snakemake = [*SNAKEMAKE, "--config", "experiment=my sweep.yaml", f"command={command}"]

    with subprocess.Popen(snakemake, cwd=tmp_path) as first:
        while len(solvers := solvers_under(first.pid, command)) < 2:
            assert first.poll() is None, "two jobs never ran at once"
            time.sleep(0.02)
        os.kill(solvers[0], signal.SIGKILL)
    landed = {path: path.read_text() for path in tmp_path.glob("results/*/*/manifest.yaml")}
    assert first.returncode != 0 and 0 < len(landed) < 4

    (tmp_path / "my sweep.yaml").touch()
    subprocess.run(snakemake, cwd=tmp_path, check=True)
    assert all(path.read_text() == manifest for path, manifest in landed.items())
    assert "4 identical" in tifiss("verify", "--strict")
    tifiss("run", "my sweep.yaml", "--archive", "serial")
    assert "4 identical" in tifiss("compare", "results", "serial", "--strict")


@pytest.fixture
def workflow(command, tifiss, tmp_path):
    """Runs a small sweep through Snakemake, and returns what that printed."""
    tifiss("init", ".")
    (tmp_path / "small.yaml").write_text(SMALL)

    def run(*flags, experiment="small.yaml", archive="results", succeeds=True):
        config = ["--config", f"experiment={experiment}", f"archive={archive}", f"command={command}"]
        done = subprocess.run([*SNAKEMAKE, *flags, *config], cwd=tmp_path, capture_output=True, text=True)
        assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


def archived(folder):
    """Each file of an archive's runs, with its content and the time when it was written."""
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.glob("*/*/**/*") if path.is_file()}


def test_nothing_makes_snakemake_touch_an_archived_run(workflow, tmp_path):
    workflow()
    before = archived(tmp_path / "results")
    assert sum(path.name == "manifest.yaml" for path in before) == 2

    assert "Nothing to be done" in workflow(experiment=tmp_path / "small.yaml", archive="./results/")
    snakefile = tmp_path / "workflow/Snakefile"
    snakefile.write_text(snakefile.read_text().replace("{COMMAND:q} run", "false && {COMMAND:q} run"))
    assert "Nothing to be done" in workflow()
    workflow("--forceall")
    workflow("--delete-all-output")
    (tmp_path / "small.yaml").write_text(SMALL.replace("0.3, 0.6", "0.2, 0.3, 0.6"))
    workflow(succeeds=False)
    assert archived(tmp_path / "results") == before


def test_a_deleted_run_is_redone_and_no_other(workflow, tifiss, tmp_path):
    workflow("--notemp")
    deleted, kept = (sums.parent for sums in tmp_path.glob("results/small/*/SHA256SUMS"))
    shutil.rmtree(deleted)
    before = archived(tmp_path / "results")
    workflow()
    assert kept / "manifest.yaml" in before and before.items() < archived(tmp_path / "results").items()
    assert "2 identical" in tifiss("verify", "--strict")


def test_a_corrupt_run_is_named_and_kept_and_the_others_are_done(workflow, tmp_path):
    workflow()
    damaged, deleted = (sums.parent for sums in tmp_path.glob("results/small/*/SHA256SUMS"))
    (damaged / "iterations.csv").write_text("damaged")
    shutil.rmtree(deleted)
    before = archived(tmp_path / "results")
    printed = workflow("--keep-going", succeeds=False)
    assert damaged.name in printed and "iterations.csv" in printed
    assert before.items() < archived(tmp_path / "results").items() and (deleted / "SHA256SUMS").exists()
