#!/usr/bin/env python3
"""Runs the notebooks on the evcxr kernel, which is installed with Jupyter where missing."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

import environment

KERNEL_VERSION = "0.22.0"
EXPECTED = [f"Figure {number}" for number in range(1, 13)] + [f"Table {number}" for number in range(1, 4)]


def install_kernel(optimised: bool) -> None:
    """Builds the kernel once, and registers it in the scripts' own environment alone."""
    root = environment.CACHE / f"evcxr-{KERNEL_VERSION}{'' if optimised else '-unoptimised'}"
    program = root / "bin" / "evcxr_jupyter"
    if not program.exists():
        install = ["cargo", "install", "evcxr_jupyter", "--version", KERNEL_VERSION, "--locked", "--root", str(root)]
        level = {} if optimised else {"CARGO_PROFILE_RELEASE_OPT_LEVEL": "0", "CARGO_PROFILE_RELEASE_LTO": "off"}
        subprocess.run(install, check=True, env=os.environ | level)
    os.environ["JUPYTER_PATH"] = str(Path(sys.prefix) / "share" / "jupyter")
    subprocess.run([program, "--install"], check=True, stdout=subprocess.DEVNULL)


def fault(cell: Any) -> str | None:
    """What is wrong with a cell that has run. The kernel reports success after a failed assertion or a `?`."""
    results = [output["data"] for output in cell.outputs if "data" in output]
    if not results:
        errors = "".join(output["text"] for output in cell.outputs if output.get("name") == "stderr")
        return f"it stopped before its last expression, or ends without one\n{errors}"
    if any(result.get("text/plain", "").startswith(("Chart {", "a figure of")) for result in results):
        return "a figure came out as text"
    texts = [output["text"] for output in cell.outputs if output.get("name") == "stdout"]
    texts += [text for result in results for kind, text in result.items() if kind.startswith("text/")]
    for folder in (environment.ROOT, environment.CACHE, tempfile.gettempdir()):
        if any(f"{folder}{os.sep}" in text for text in texts):
            return f"its output names {folder}, a folder of this machine"
    return None


def execute(client: Any, path: Path) -> Any:
    """The notebook with fresh output, from a kernel that is cleared first. A cell that fails raises an error."""
    import nbclient
    import nbformat

    client.nb = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(":clear")])
    client.execute_cell(client.nb.cells[0], 0)
    client.nb = notebook = nbformat.read(path, as_version=4)
    cells = [(place, cell) for place, cell in enumerate(notebook.cells) if cell.cell_type == "code" and cell.source]
    for count, (place, cell) in enumerate(cells, start=1):
        client.execute_cell(cell, place, execution_count=count)
        if found := fault(cell):
            raise nbclient.exceptions.CellExecutionError(f"{cell.source}\n\nThis cell failed: {found}", "", "")
        # The compiler's progress names folders of the machine that it ran on.
        cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
    return notebook


@contextmanager
def kernel(folder: Path) -> Iterator[Any]:
    """A client of a kernel that works in this folder.

    A kernel spends minutes on analysing the library's types, so the notebooks of a folder share one.
    """
    import nbclient
    import nbformat

    client = nbclient.NotebookClient(
        nbformat.v4.new_notebook(),
        kernel_name="rust",
        timeout=1800,
        startup_timeout=600,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(folder)}},
    )
    with client.setup_kernel():
        yield client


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
    # The notebooks compute little, and the only times that they show come from the archive.
    os.environ["CARGO_PROFILE_DEV_OPT_LEVEL"] = "0"
    # The kernel's relative path to Rust's standard library breaks when both are under the home folder.
    libraries = subprocess.check_output(["rustc", "--print", "target-libdir"], text=True).strip()
    os.environ["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, [libraries, os.environ.get("LD_LIBRARY_PATH")]))

    results: Counter[str] = Counter()
    found: set[str] = set()
    paths = [path.resolve(strict=True) for path in arguments.notebooks or sorted(folder.glob("*.ipynb"))]
    for parent, group in groupby(paths, key=lambda path: path.parent):
        with kernel(parent) as client:
            for path in group:
                start = time.monotonic()
                try:
                    notebook = execute(client, path)
                except (nbclient.exceptions.CellExecutionError, nbclient.exceptions.DeadKernelError) as error:
                    print(f"{path.name} ... FAILED\n{error}", flush=True)
                    results["failed"] += 1
                    continue
                found |= shown(notebook)
                if arguments.write:
                    nbformat.write(notebook, path)
                print(f"{path.name} ... ok ({time.monotonic() - start:.0f} s)", flush=True)
                results["passed"] += 1
    missing = [] if arguments.notebooks else [name for name in EXPECTED if name not in found]
    print(f"notebooks: {results['passed']} passed, {results['failed']} failed")
    if missing:
        print(f"no notebook shows {', '.join(missing)}")
    return 1 if results["failed"] or missing else 0


if __name__ == "__main__":
    sys.exit(main())
