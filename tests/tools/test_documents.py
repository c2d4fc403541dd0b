"""The report in a real browser, and the schema under a real validator."""

import json
import os
import re
import shutil
import subprocess

import jsonschema
import pytest
import yaml
from environment import ROOT

PROBE = """<script>addEventListener("load", () => { document.title = JSON.stringify({
  images: [...document.images].map(image => image.naturalWidth),
  headings: [...document.querySelectorAll("h3")].map(heading => heading.textContent),
  outside: [...document.querySelectorAll("[src], [href]")].filter(e => !/^(data:|#)/.test(e.getAttribute("src") ?? e.getAttribute("href"))).length,
  overflow: document.documentElement.scrollWidth - innerWidth}) })</script>"""  # noqa: E501


def test_the_report_shows_everything_in_chromium(tifiss, tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert browser, "install Chromium"
    tifiss("report", "--archive", ROOT / "results", "--experiments", ROOT / "experiments")
    page = tmp_path / "report.html"
    page.write_text(page.read_text() + PROBE)
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={tmp_path / 'profile'}"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    done = subprocess.run([browser, *flags, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=180)
    facts = json.loads(re.search("<title>(.*?)</title>", done.stdout)[1])
    assert len(facts["images"]) > 13 and min(facts["images"]) > 0
    assert {f"Figure {k}" for k in range(1, 13)} | {f"Table {k}" for k in range(1, 4)} <= set(facts["headings"])
    assert facts["outside"] == 0 and facts["overflow"] <= 0


def test_the_schema_accepts_the_experiments_and_refuses_a_misspelt_key(tifiss):
    schema = json.loads(tifiss("schema"))
    files = [*ROOT.glob("experiments/**/*.yaml"), *ROOT.glob("results/*/*/experiment.yaml")]
    assert len(files) > 30
    for file in files:
        jsonschema.validate(yaml.safe_load(file.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"domain": "square", "stop": {"tolerence": 1}}, schema)


def test_the_docs_experiments_are_sound_and_their_links_lead_somewhere(tifiss, tmp_path):
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        text = page.read_text()
        for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
        for block in re.findall(r"```yaml\n(.*?)```", text, re.DOTALL):
            if "domain:" in block and "stop:" in block and "shape: file" not in block:
                (tmp_path / "own.yaml").write_text(block)
                tifiss("check", "own.yaml")
