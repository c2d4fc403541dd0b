//! Paper files: their report, their folder for LaTeX, and their faults.

use std::fs;

use tifiss_repro::{Archive, Paper, PaperFile};

use crate::study::{SMALL, Study, edit, project};

const HEAD: &str = "title: Mine\nexperiments: [small.yaml]\n";

fn text(study: &Study, path: &str) -> String {
    fs::read_to_string(study.path(path)).unwrap()
}

#[test]
fn the_starter_gives_a_report_and_a_folder_for_latex() {
    let study = Study::new();
    study.ok(&["init", ".", "--starter"]);
    study.ok(&["check", "paper.yaml"]);
    study.ok(&["run", "experiments", "--only", "1"]);
    study.expect(
        &["latex", "paper.yaml"],
        2,
        &["corner method.element=P2", "run the experiment first"],
    );
    assert!(!study.path("latex").exists());
    study.ok(&["run", "paper.yaml"]);
    study.expect(
        &["validate", "paper.yaml"],
        0,
        &["3 claims: 1 reproduced, 2 hold"],
    );

    study.ok(&["report", "paper.yaml"]);
    let page = text(&study, "report.html");
    assert!(
        [
            "<h1>Adaptive elements at",
            "<h3>Figure 2</h3>",
            "unknowns</th>"
        ]
        .iter()
        .all(|part| page.contains(part))
    );
    assert_eq!(
        study.ok(&["plot", "paper.yaml", "--paper", "meshes"]),
        "meshes.svg\n"
    );

    study.ok(&["latex", "paper.yaml"]);
    let first = fs::read(study.path("latex/figures/convergence.pdf")).unwrap();
    assert!(
        first.starts_with(b"%PDF")
            && text(&study, "latex/tables/outcomes.tex").contains(r"\times10^{-3}")
    );

    // The macro holds the run's number, whatever is claimed.
    edit(&study.path("experiments/corner.yaml"), |text| {
        text.replace("1.35507", "1.35508")
    });
    study.expect(&["latex", "paper.yaml"], 1, &["1 not reproduced"]);
    assert!(text(&study, "latex/results.tex").contains(r"{result}{energy}{\ensuremath{1.35507}}"));
    assert_eq!(
        first,
        fs::read(study.path("latex/figures/convergence.pdf")).unwrap()
    );

    study.write("latex/results.tex", "my own").expect(
        &["latex", "paper.yaml"],
        2,
        &["results.tex", "of your own"],
    );
    assert_eq!(text(&study, "latex/results.tex"), "my own");
}

#[test]
fn the_built_in_paper_is_its_file() {
    let archive = Archive::at(project("results"));
    let file = PaperFile::read(project("experiments/papers/t-ifiss.yaml")).unwrap();
    let [read, built_in] = [Paper::new(file, &archive), Paper::open(&archive)].map(Result::unwrap);
    assert_eq!(
        read.figure(3).unwrap().to_svg(),
        built_in.figure(3).unwrap().to_svg()
    );
    let of_examples: usize = (1..=4)
        .map(|example| built_in.claims(example).unwrap().judgements().len())
        .sum();
    assert_eq!(of_examples, read.validate().unwrap().judgements().len());
    assert!(
        Paper::figure_caption(Paper::FIGURES).is_ok()
            && Paper::figure_caption(Paper::FIGURES + 1).is_err()
    );
    assert!(
        Paper::table_caption(Paper::TABLES).is_ok()
            && Paper::table_caption(Paper::TABLES + 1).is_err()
    );
}

#[test]
fn a_table_of_iterations_keeps_the_rows_and_columns_that_it_names() {
    let (study, _) = Study::with_run(SMALL);
    study.write("paper.yaml", format!("{HEAD}tables: [{{caption: A, runs: small, last: 2, rates: estimate, columns: [iteration, estimate_rate], headings: [step]}}]"));
    let table = Paper::new(
        PaperFile::read(study.path("paper.yaml")).unwrap(),
        &study.archive(),
    )
    .unwrap()
    .table(1)
    .unwrap();
    assert_eq!(table.columns(), ["step", "estimate_rate"]);
    assert_eq!(table.values("step").unwrap(), [5.0, 6.0]);
    let [.., from, to] = study
        .run("small")
        .iterations()
        .pairs("dofs", "estimate")
        .unwrap()[..]
    else {
        panic!("there are six rows")
    };
    let slope = (to[1] / from[1]).ln() / (to[0] / from[0]).ln();
    assert_eq!(
        table.cell(1, "estimate_rate"),
        Some(&*format!("{slope:.2}"))
    );
}

#[test]
fn a_fault_gets_its_line_and_a_remedy() {
    let (study, _) = Study::with_run(SMALL);
    let figure = |keys: &str| {
        format!(
            "{HEAD}figures:\n  - caption: A\n    {}",
            keys.replace("; ", "\n    ")
        )
    };
    let table = |keys: &str| figure(keys).replace("figures", "tables");
    for (paper, line, remedy) in [
        (
            "title: A\nexperiments: [smal.yaml]".into(),
            2,
            "relative to this file",
        ),
        (
            "title: A\nexperiments: [small.yaml, ./small.yaml]".into(),
            2,
            "list each once",
        ),
        (
            "title: A\nexperiments: [paper.yaml]".into(),
            1,
            "this is a paper file",
        ),
        ("experiments: [small.yaml]".into(), 1, "`title` is missing"),
        (SMALL.into(), 1, "this is an experiment"),
        (figure("runs: smal"), 5, "did you mean `small`"),
        (figure("kind: mesh"), 4, "name one or more"),
        (figure("runs: small; kind: mash"), 6, "did you mean `mesh`"),
        (
            figure("runs: small; x_lable: n"),
            6,
            "did you mean `x_label`",
        ),
        (
            figure("runs: small; zoom: [[0, 1], [0, 1]]"),
            6,
            "no effect",
        ),
        (figure("runs: small; y_limits: [0, 1]"), 6, "positive"),
        (figure("runs: small; y: eror"), 4, "no such column"),
        (figure("runs: small; labels: [a, b]"), 6, "one for each"),
        (figure("runs: small; where: theta=1"), 6, "no key varies"),
        (
            figure("runs: small; name: ../up"),
            6,
            "letters, digits and dashes",
        ),
        (
            figure("runs: small; panels: [{runs: small}]"),
            5,
            "move it into a panel",
        ),
        (
            figure("panels:;   - {runs: small};   - {runs: small, kind: dual}"),
            7,
            "dual",
        ),
        (table("runs: small; kind: claims"), 4, "no claims"),
        (table("runs: small; source: Table 1"), 6, "no effect"),
        (
            table("runs: small; columns: [dofs]; headings: [a, b]"),
            7,
            "too many",
        ),
    ] {
        study.write("paper.yaml", paper).expect(
            &["report", "paper.yaml"],
            2,
            &[&format!("paper.yaml:{line}:"), remedy],
        );
    }
}

#[test]
fn a_papers_text_stays_text_in_its_report() {
    let (study, _) = Study::with_run(SMALL);
    let paper = "title: <i>\ncitation: <u>\nexperiments: [small.yaml]\nfigures: [{heading: <b>, caption: '\"<s>', runs: small}]";
    study
        .write("paper.yaml", paper)
        .ok(&["report", "paper.yaml"]);
    let page = text(&study, "report.html");
    assert!(
        ["i", "u", "b", "s"]
            .iter()
            .all(|tag| page.contains(&format!("&lt;{tag}&gt;"))
                && !page.contains(&format!("<{tag}>")))
    );
}
