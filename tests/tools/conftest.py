"""Tests of the command together with other real programs."""

import subprocess

import environment
import gmsh
import pytest
from environment import ROOT

GEOMETRY = (ROOT / "experiments/gallery/two-materials.geo").read_text()
EXPERIMENT = (ROOT / "experiments/gallery/two-materials.yaml").read_text()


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


@pytest.fixture
def mesh(tmp_path):
    """Meshes a geometry for the gallery's experiment, with some Gmsh options and a last change."""
    (tmp_path / "own.yaml").write_text(EXPERIMENT)

    def make(geometry=GEOMETRY, change=lambda: None, dimension=2, **options):
        (tmp_path / "own.geo").write_text(geometry + "\n")
        gmsh.initialize(readConfigFiles=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.open(str(tmp_path / "own.geo"))
            for name, value in options.items():
                gmsh.option.setNumber(f"Mesh.{name}", value)
            gmsh.model.mesh.generate(dimension)
            change()
            gmsh.write(str(tmp_path / "two-materials.msh"))
        finally:
            gmsh.finalize()
        return tmp_path / "two-materials.msh"

    return make
