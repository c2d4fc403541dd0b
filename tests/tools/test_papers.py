"""Paper files together with pdfLaTeX, Poppler and a validator of JSON Schema."""

import json
import subprocess

import jsonschema
import pytest
import yaml
from environment import ROOT
from latex import compiled, text_of

PAPER = ROOT / "experiments/papers/t-ifiss.yaml"


def test_the_t_ifiss_paper_compiles_with_vector_figures(tifiss, tmp_path):
    tifiss("latex", PAPER, "--archive", ROOT / "results")
    text = compiled(tmp_path / "latex/overview.tex")
    assert "Figure 12:" in text and "Table 3:" in text and "example4-iv/dofs: 6246777" in text
    figures = tmp_path / "latex/figures"
    assert "degrees of freedom" in text_of(figures / "figure-3.pdf")
    for name, pixels in [("figure-3", 0), ("figure-4", 0), ("figure-8", 3)]:
        images = subprocess.check_output(["pdfimages", "-list", figures / f"{name}.pdf"], text=True)
        assert len(images.splitlines()[2:]) == pixels, name


@pytest.mark.parametrize("name", ["nist", "multilevel", "collocation"])
def test_the_other_papers_compile(tifiss, tmp_path, name):
    tifiss("latex", PAPER.with_stem(name), "--archive", ROOT / "results")
    text = compiled(tmp_path / "latex/overview.tex")
    assert "Figure 3:" in text and "Table 1:" in text


def test_the_starters_article_compiles_and_an_unknown_macro_does_not(tifiss, tmp_path):
    tifiss("init", ".", "--starter")
    tifiss("run", "paper.yaml")
    tifiss("latex", "paper.yaml")
    article = tmp_path / "article.tex"
    assert "energy norm is 1.35507" in compiled(article)
    article.write_text(article.read_text().replace("{energy}", "{enrgy}"))
    with pytest.raises(AssertionError, match="no result named"):
        compiled(article)


def test_a_users_text_stays_text(tifiss, tmp_path):
    odd = r"\input{secret} 100% #1 $x^2_3$ ~ & <θ ≤ 10⁻³> é"
    (tmp_path / "secret.tex").write_text("LEAKED")
    experiment = {"domain": "square", "problem": {"source": 1}, "stop": {"iterations": 2}}
    experiment["claims"] = [{"source": odd, "quantity": "dofs", "below": 1e6}]
    (tmp_path / "a b%.yaml").write_text(json.dumps(experiment))
    item = {"caption": odd, "runs": "a b%", "labels": [odd]}
    paper = {"title": odd, "citation": odd, "experiments": ["a b%.yaml"], "figures": [item], "tables": [item]}
    (tmp_path / "paper.yaml").write_text(json.dumps(paper))
    tifiss("run", "paper.yaml")
    tifiss("latex", "paper.yaml", "-o", ".")
    text = compiled(tmp_path / "overview.tex")
    assert "LEAKED" not in text and text.count("input{secret} 100% #1") >= 6


def test_the_schema_accepts_the_papers_and_refuses_a_misspelt_key(tifiss):
    schema = json.loads(tifiss("schema", "--paper"))
    for file in [*PAPER.parent.glob("*.yaml"), ROOT / "tifiss-repro/starter/paper.yaml"]:
        jsonschema.validate(yaml.safe_load(file.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"title": "A", "experiments": ["a"], "figures": [{"caption": "B", "knd": "mesh"}]}, schema)
