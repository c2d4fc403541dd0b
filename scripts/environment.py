"""What the scripts share: Python environments of their own, and the built command."""

import json
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "tifiss"
PACKAGES = {
    "benchmark": ["ngsolve", "numpy", "matplotlib"],
    "notebooks": ["jupyterlab", "nbclient", "nbformat"],
    "checks": ["gmsh", "jsonschema", "meshio", "mypy", "pytest", "pyyaml", "ruff", "scipy", "snakemake", "vtk"],
}


def programs(name: str) -> Path:
    """The folder with an environment's programs. It is made, and filled from PyPI, if need be."""
    folder = CACHE / f"python-{name}"
    binaries, stamp, wanted = folder / "bin", folder / "packages.txt", " ".join(PACKAGES[name])
    if not (stamp.exists() and stamp.read_text() == wanted and (binaries / "python").exists()):
        print(f"installing {wanted}", file=sys.stderr)
        venv.create(folder, with_pip=True, clear=True, symlinks=True)
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", *PACKAGES[name]]
        subprocess.run([binaries / "python", *install], check=True)
        stamp.write_text(wanted)
    return binaries


def enter(name: str) -> None:
    """Starts the running script again inside an environment, unless it is there already."""
    binaries = programs(name)
    if Path(sys.prefix).resolve() != binaries.parent.resolve():
        os.execv(binaries / "python", [str(binaries / "python"), *sys.argv])


def command() -> Path:
    """The path of tifiss-repro: the one that TIFISS_COMMAND names, or else a fresh release build."""
    if named := os.environ.get("TIFISS_COMMAND"):
        return Path(named).resolve(strict=True)
    build = ["cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(build, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    return Path(next(path for line in messages if (path := json.loads(line).get("executable"))))


if __name__ == "__main__":
    print(programs(sys.argv[1]))
