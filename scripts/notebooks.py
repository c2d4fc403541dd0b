#!/usr/bin/env python3
"""Runs the notebooks on the evcxr kernel, which is installed with Jupyter where missing."""

import argparse
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import environment

KERNEL_VERSION = "0.22.0"
EXPECTED = [f"Figure {number}" for number in range(1, 13)] + [f"Table {number}" for number in range(1, 4)]


def install_kernel(optimised: bool) -> None:
    """Builds the kernel once, and registers it in the scripts' own environment alone."""
    root = environment.CACHE / f"evcxr-{KERNEL_VERSION}{'' if optimised else '-unoptimised'}"
    kernel = root / "bin" / "evcxr_jupyter"
    if not kernel.exists():
        install = ["cargo", "install", "evcxr_jupyter", "--version", KERNEL_VERSION, "--locked", "--root", str(root)]
        level = {} if optimised else {"CARGO_PROFILE_RELEASE_OPT_LEVEL": "0", "CARGO_PROFILE_RELEASE_LTO": "off"}
        subprocess.run(install, check=True, env=os.environ | level)
    os.environ["JUPYTER_PATH"] = str(Path(sys.prefix) / "share" / "jupyter")
    subprocess.run([kernel, "--install"], check=True, stdout=subprocess.DEVNULL)


def execute(path: Path) -> Any:
    """The notebook with fresh output. A cell that fails raises an error."""
    import nbclient
    import nbformat

    notebook = nbformat.read(path, as_version=4)
    where = {"metadata": {"path": str(path.parent)}}
    nbclient.NotebookClient(notebook, timeout=1800, startup_timeout=600, record_timing=False, resources=where).execute()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            # The compiler's progress names folders of the machine that it ran on.
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            texts = (output.get("data", {}).get("text/plain", "") for output in cell.outputs)
            if any(text.startswith(("Chart {", "a figure of")) for text in texts):
                raise nbclient.exceptions.CellExecutionError(f"a figure came out as text:\n{cell.source}", "", "")
    return notebook


def shown(notebook: Any) -> set[str]:
    """The headings such as "Figure 5" whose next cell shows a picture, or for a table some HTML."""
    found = set()
    for heading, cell in zip(notebook.cells, notebook.cells[1:], strict=False):
        if heading.cell_type == "markdown" and (match := re.match(r"#+ ((Figure|Table) \d+)", heading.source)):
            kind = "image/png" if match[2] == "Figure" else "text/html"
            if any(kind in output.get("data", {}) for output in cell.get("outputs", [])):
                found.add(match[1])
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="the notebooks to run; all by default")
    parser.add_argument("--write", action="store_true", help="save the fresh output in the notebooks")
    parser.add_argument("--lab", action="store_true", help="open the notebooks in JupyterLab, and run nothing")
    arguments = parser.parse_args()
    environment.enter("notebooks")
    import nbclient
    import nbformat

    # Optimising the kernel takes longer than running all notebooks, and pays only when someone waits at each cell.
    install_kernel(optimised=arguments.lab)
    folder = environment.ROOT / "notebooks"
    if arguments.lab:
        return subprocess.run([Path(sys.prefix) / "bin" / "jupyter-lab", folder], check=False).returncode
    # The notebooks run one after another in one build folder, so dependencies are compiled once.
    build = environment.CACHE / "notebook-build"
    build.mkdir(parents=True, exist_ok=True)
    os.environ["EVCXR_TMPDIR"] = str(build)
    if not arguments.write:
        # The notebooks compute little. Saved output may show times, so that comes from optimised code.
        os.environ["CARGO_PROFILE_DEV_OPT_LEVEL"] = "0"
    # The kernel's relative path to Rust's standard library breaks when both are under the home folder.
    libraries = subprocess.check_output(["rustc", "--print", "target-libdir"], text=True).strip()
    os.environ["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, [libraries, os.environ.get("LD_LIBRARY_PATH")]))

    results: Counter[str] = Counter()
    found: set[str] = set()
    for path in arguments.notebooks or sorted(folder.glob("*.ipynb")):
        try:
            notebook = execute(path.resolve())
        except (nbclient.exceptions.CellExecutionError, nbclient.exceptions.DeadKernelError) as error:
            print(f"{path.name} ... FAILED\n{error}", flush=True)
            results["failed"] += 1
            continue
        found |= shown(notebook)
        if arguments.write:
            nbformat.write(notebook, path)
        print(f"{path.name} ... ok", flush=True)
        results["passed"] += 1
    missing = [] if arguments.notebooks else [name for name in EXPECTED if name not in found]
    print(f"notebooks: {results['passed']} passed, {results['failed']} failed")
    if missing:
        print(f"no notebook shows {', '.join(missing)}")
    return 1 if results["failed"] or missing else 0


if __name__ == "__main__":
    sys.exit(main())
