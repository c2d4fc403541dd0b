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
    files = [file for file in ROOT.glob("experiments/**/*.yaml") if file.parent.name != "papers"]
    files += ROOT.glob("results/*/*/experiment.yaml")
    assert len(files) > 30
    for file in files:
        jsonschema.validate(yaml.safe_load(file.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"domain": "square", "stop": {"tolerence": 1}}, schema)


SOUND = [
    "method: {theta: 1}",
    "method: {theta: 1/3, ties: 7}",
    "method: {strategy: maximum, theta: 0}",
    "method: {element: P8, estimator: enriched}",
    "problem: {reaction: 1 + x^2, boundary: [{where: x > 0, robin: 2}, {robin: 1, neumann: y}]}",
    "stop: {tolerance: 0, dofs: 1e5}",
    "stop: {tolerance: 2*exp(-7)}",
    "{description: true, goal: null, probes: null, sweep: null}",
    "sweep: {method.theta: [0.3, 1], domain: {level: [2, 10]}}",
    "sweep: {method: {strategy: [maximum], theta: [0, 1]}}",
    "sweep: {problem.exact: [x, null], domain.shape: [square, slit]}",
    "{stop: {}, sweep: {stop.tolerance: [0.1, 0.01]}}",
    "{goal: {mollifier: {centre: [0, 0]}}, sweep: {goal.mollifier.radius: [0.4]}}",
    "{probes: [[0, 0]], sweep: {probes.1.2: [0.1, 0.2]}}",
    "sweep: {stop: [{dofs: 100}, {iterations: 2}]}",
]
UNSOUND = [
    "method: {theta: 1.5}",
    "method: {theta: 0}",
    "method: {theta: half}",
    "method: {theta: null}",
    "method: {ties: -1}",
    "stop: {tolerance: -0.1}",
    "stop: {tolerance: -1e-3}",
    "stop: {dofs: 0}",
    "stop: {dofs: 2.5}",
    "stop: {dofs: '100,000'}",
    "stop: {}",
    "domain: {shape: square, level: 11}",
    "domain: polygon",
    "domain: {shape: polygon, vertices: [[0, 0], [1, 0]]}",
    "goal: {mollifier: {centre: [0, 0], radius: 0}}",
    "problem: {boundary: [{where: x > 0, dirichlet: 0, neumann: 0}]}",
    "problem: {boundary: [{dirichlet: 0, robin: 1}]}",
    "problem: {boundary: [{where: x > 0}]}",
    "method: {element: P9}",
    "random: {expansion: {kind: terms, terms: []}}",
    "random: {expansion: {kind: fourier, decay: 1}}",
    "sweep: {method.thta: [0.3]}",
    "sweep: {method: {thta: [0.3]}}",
    "sweep: {method.theta: [0.3, 1.5]}",
    "sweep: {method.theta: [0]}",
    "sweep: {method.theta: []}",
    "sweep: {method.theta: 0.3}",
    "sweep: {method.element: [P1, Q1]}",
    "sweep: {domain: [null]}",
    "sweep: [method.theta]",
]


def test_the_schema_and_check_agree(tifiss, tmp_path):
    schema = json.loads(tifiss("schema"))
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for change in SOUND + UNSOUND:
        experiment = {"domain": "square", "stop": {"dofs": 100}} | yaml.safe_load(change)
        (tmp_path / "own.yaml").write_text(yaml.safe_dump(experiment))
        tifiss("check", "own.yaml", status=0 if change in SOUND else 2)
        assert validator.is_valid(experiment) == (change in SOUND), change
    assert validator.is_valid({"domain": "square", "sweep": {"stop": {"dofs": [100]}}})
    assert not validator.is_valid({"domain": "square", "sweep": {"method.theta": [0.5]}})


def test_the_docs_experiments_are_sound_and_their_links_lead_somewhere(tifiss, tmp_path):
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        text = page.read_text()
        for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
        for block in re.findall(r"```yaml\n(.*?)```", text, re.DOTALL):
            if "domain:" in block and "stop:" in block and "shape: file" not in block:
                (tmp_path / "own.yaml").write_text(block)
                tifiss("check", "own.yaml")
