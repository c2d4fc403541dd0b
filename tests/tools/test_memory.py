"""Small files that stand for large ones are refused before they take the memory."""

import subprocess
import sys

import pytest

# A process of its own, so that the peak is that of one child.
MEASURE = """
import resource, subprocess, sys
done = subprocess.run(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(done.returncode, peak >> (20 if sys.platform == "darwin" else 10))
"""


def repeated(item, count):
    return ", ".join([item] * count)


ROW = f"&row [{repeated('1', 500)}]"
KEYS = ", ".join(f"k{k}: 1" for k in range(500))
FILES = {
    "anchors around anchors": f"a: {''.join(f'&n{k} [' for k in range(28))}{ROW}, {repeated('*row', 900)}{']' * 28}",
    "merges": f"a: &a {{{KEYS}}}\nb: [{repeated('{<<: *a}', 2000)}]",
    "points": "stop: {dofs: 9}\ndomain: {shape: polygon, "
    f"vertices: &h [&p [0, 0], {repeated('*p', 399)}], holes: [{repeated('*h', 300)}]}}",
    "expressions": "domain: square\nstop: {dofs: 9}\nrandom: {expansion: {kind: terms, "
    f"terms: [&e {'+'.join(['x'] * 900)}, {repeated('*e', 8000)}]}}}}",
    "keys of a sweep": f"a: &a {{{KEYS.replace(': 1', ': [1]')}}}\nsweep: {{{KEYS.replace(': 1', ': *a', 300)}}}",
    "a sweep": f"sweep: {{probes: [[{ROW}, {repeated('*row', 400)}]], stop.dofs: [{repeated('9', 9000)}]}}",
}


@pytest.mark.parametrize("kind", FILES)
def test_aliases_are_refused_within_100_mb(command, tmp_path, kind):
    (tmp_path / "small.yaml").write_text(FILES[kind])
    measure = [sys.executable, "-c", MEASURE, command, "check", "small.yaml"]
    done = subprocess.run(measure, cwd=tmp_path, capture_output=True, text=True, timeout=600, check=True)
    status, megabytes = map(int, done.stdout.split())
    assert status == 2 and "small.yaml:" in done.stderr
    assert megabytes < 100
