"""Compiling a document, and reading the result."""

import subprocess


def text_of(pdf):
    """What a PDF file says, with single spaces."""
    done = subprocess.run(["pdftotext", "-layout", pdf, "-"], check=True, capture_output=True, text=True)
    assert not done.stderr
    return " ".join(done.stdout.split())


def compiled(path):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace", timeout=300)
    assert done.returncode == 0, done.stdout[-2000:]
    return text_of(path.with_suffix(".pdf"))
