"""Tests of the command together with other real programs."""

import subprocess

import environment
import pytest


@pytest.fixture(scope="session")
def command():
    return environment.command()


@pytest.fixture
def tifiss(command, tmp_path):
    """Runs the command in a scratch folder, requires an exit status, and returns what it printed."""

    def run(*arguments, status=0):
        done = subprocess.run([command, *arguments], cwd=tmp_path, capture_output=True, text=True, timeout=600)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout if status == 0 else done.stderr

    return run
