"""An installed command works with no checkout and no git."""

import json
import subprocess
import tarfile

from environment import ROOT


def assert_works(root, tmp_path, command):
    installed, empty = root / "bin" / "tifiss-repro", tmp_path / "empty"
    empty.mkdir()

    def run(program, folder, *arguments):
        return subprocess.run(
            [program, *arguments], cwd=folder, env={"PATH": ""}, check=True, capture_output=True
        ).stdout

    run(installed, empty, "init", "study")
    run(installed, empty / "study", "run", "experiments/example2.yaml", "experiments/gallery/two-materials.yaml")
    assert b"2 identical" in run(installed, empty / "study", "verify", "--strict")
    # The run id follows from the sources, however they were fetched.
    plan = json.loads(run(command, empty / "study", "plan", "experiments/example2.yaml", "--format", "json"))
    assert plan[0]["state"] == "archived"


def install(tmp_path, *source):
    options = ["--root", tmp_path / "root", "--target-dir", ROOT / "target" / "install"]
    subprocess.run(["cargo", "install", *source, *options], check=True, cwd=tmp_path)
    return tmp_path / "root"


def test_from_a_git_url(command, tmp_path):
    assert_works(install(tmp_path, "--locked", "--git", ROOT.as_uri(), "tifiss-repro"), tmp_path, command)


def test_from_the_packages(command, tmp_path):
    package = ["cargo", "package", "--workspace", "--no-verify", "--allow-dirty", "--target-dir", tmp_path]
    subprocess.run(package, check=True, cwd=ROOT)
    for crate in tmp_path.glob("package/*.crate"):
        with tarfile.open(crate) as archive:
            archive.extractall(tmp_path / "crates", filter="data")
    core, repro = sorted((tmp_path / "crates").iterdir())
    patch = f"patch.crates-io.tifiss-core.path={json.dumps(str(core))}"
    assert_works(install(tmp_path, "--locked", "--path", repro, "--config", patch), tmp_path, command)
