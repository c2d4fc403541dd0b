"""The enclosure of a problem with no known solution, against NGSolve."""

import csv
import subprocess
from pathlib import Path

import environment
from environment import ROOT


def test_the_batterys_enclosures_hold_ngsolves_energy(tifiss, tmp_path):
    peer = [environment.programs("benchmark") / "python", Path(__file__).with_name("battery.py")]
    coarse, fine = map(float, subprocess.check_output(peer, text=True).split())
    tifiss("run", ROOT / "experiments/nist/nist-05.yaml", "--set", "method.estimator=equilibrated")
    files = list(tmp_path.glob("results/nist-05/*/iterations.csv"))
    rows = [row for file in files for row in csv.DictReader(file.read_text().splitlines())]
    enclosures = [(float(row["energy_lower"]), float(row["energy_upper"])) for row in rows]
    assert len(files) == 3 and all(lower < fine < upper for lower, upper in enclosures)
    # NGSolve's value is far more accurate than the narrowest enclosure, which fixes five digits.
    narrowest = min(upper - lower for lower, upper in enclosures)
    assert 50 * abs(fine - coarse) < narrowest < 5e-3
