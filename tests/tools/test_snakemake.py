"""A sweep through the real Snakemake."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

SWEEP = """
domain: l-shape
problem: {source: 1}
stop: {dofs: 300000}
snapshots: []
sweep: {method.theta: [0.3, 0.4, 0.5, 0.6]}
"""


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
    snakemake = [Path(sys.executable).with_name("snakemake"), "--cores", "2", "--rerun-incomplete"]
    snakemake += ["--config", "experiment=my sweep.yaml", f"command={command}"]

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
