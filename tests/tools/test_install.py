"""The packages stand alone, and an installed command works with no checkout and no git."""

import json
import os
import re
import shutil
import subprocess
import tarfile
import tomllib

import pytest
import yaml
from environment import ROOT
from latex import text_of

CRATES = ["tifiss-core", "tifiss-repro"]


def cargo(folder, profile, command, *arguments):
    """Runs cargo with the dependencies that the checkout has compiled, and with our own crates unoptimised."""
    quick = [f"--config=profile.{profile}.package.{crate}.opt-level=0" for crate in CRATES]
    # The finished programs go elsewhere, or they would replace the checkout's own.
    places = {"CARGO_BUILD_BUILD_DIR": str(ROOT / "target"), "CARGO_TARGET_DIR": str(folder / "target")}
    subprocess.run(["cargo", command, *quick, *arguments], check=True, cwd=folder, env=os.environ | places)


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """The folders of the two packages, unpacked outside the checkout."""
    folder = tmp_path_factory.mktemp("packages")
    chosen = [f"--package={crate}" for crate in CRATES]
    subprocess.run(
        ["cargo", "package", *chosen, "--no-verify", "--allow-dirty", "--target-dir", folder], check=True, cwd=ROOT
    )
    for crate in folder.glob("package/*.crate"):
        with tarfile.open(crate) as archive:
            archive.extractall(folder / "crates", filter="data")
    core, repro = sorted((folder / "crates").iterdir())
    return core, repro


def use_own_core(core):
    return f"--config=patch.crates-io.tifiss-core.path={json.dumps(str(core))}"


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
    # The run id follows from the sources and the locked dependencies, however they were fetched.
    manifest = yaml.safe_load(next(empty.glob("study/results/example2/*/manifest.yaml")).read_text())
    locked = {(own["name"], own["version"]) for own in tomllib.loads((ROOT / "Cargo.lock").read_text())["package"]}
    assert "faer" in manifest["code"]["dependencies"] and manifest["code"]["dependencies"].items() <= locked
    plan = json.loads(run(command, empty / "study", "plan", "experiments/example2.yaml", "--format", "json"))
    assert plan[0]["state"] == "archived"


def follow_the_tutorial(programs, folder):
    """Saves its files and runs its commands in turn. What it shows as their output must be in what they print."""
    folder.mkdir()
    settings = os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    blocks = r"(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)```"
    printed = ""
    for name, language, block in re.findall(blocks, (ROOT / "docs/tutorial.md").read_text(), re.DOTALL):
        if language == "sh":
            printed = subprocess.check_output(["sh", "-ec", block], cwd=folder, env=settings, text=True)
        elif language == "text":
            assert " ".join(block.split()) in " ".join(printed.split())
        else:
            (folder / name).write_text(block)
    page = text_of(folder / "article.pdf")
    assert "0.135754" in page and "Figure 1:" in page and "Table 1:" in page and "??" not in page


def install(tmp_path, *source):
    cargo(tmp_path, "release", "install", "--locked", *source, "--root", tmp_path / "root")
    return tmp_path / "root"


def test_from_a_git_url(command, tmp_path):
    root = install(tmp_path, "--git", ROOT.as_uri(), "tifiss-repro")
    assert_works(root, tmp_path, command)
    follow_the_tutorial(root / "bin", tmp_path / "tutorial")


def test_from_the_packages(command, packages, tmp_path):
    core, repro = packages
    assert_works(install(tmp_path, "--path", repro, use_own_core(core)), tmp_path, command)


def test_each_package_has_its_licences_a_readme_and_all_its_targets(packages):
    for package in packages:
        for licence in ("LICENSE-MIT", "LICENSE-APACHE"):
            assert (package / licence).read_bytes() == (ROOT / licence).read_bytes()
        manifest = tomllib.loads((package / "Cargo.toml").read_text())
        assert (package / manifest["package"]["readme"]).read_text().startswith(f"# {manifest['package']['name']}")
        targets = [
            manifest["lib"],
            *(t for kind in ("bin", "test", "example", "bench") for t in manifest.get(kind, [])),
        ]
        assert {(package / target["path"]).resolve() for target in targets} <= set(package.resolve().rglob("*.rs"))


def test_the_packages_pass_their_own_tests(packages, tmp_path):
    # As one workspace they ask for the same features of their dependencies as the checkout does.
    for package in packages:
        shutil.copytree(package, tmp_path / package.name)
    shutil.copy(ROOT / "Cargo.lock", tmp_path)
    members = json.dumps([package.name for package in packages])
    profiles = (ROOT / "Cargo.toml").read_text().partition("[profile.")
    (tmp_path / "Cargo.toml").write_text(f'[workspace]\nresolver = "3"\nmembers = {members}\n' + "".join(profiles[1:]))
    # All of them must compile. Unoptimised, only those that solve little are run: the documentation's, and these.
    chosen = ["src/", "experiment::", "document::", "curves::"]
    cargo(tmp_path, "dev", "test", "--offline", use_own_core(tmp_path / packages[0].name), "--", *chosen)
