//! Bad input gets exit status 2 and its place, and writes nothing.

use crate::study::Study;

#[test]
fn unsound_problems_are_refused_by_run_and_by_check() {
    let cases = [
        ("problem: {diffusion: x}", "not positive definite at"),
        (
            "problem: {diffusion: [[1, 2], [2, 1]]}",
            "smallest eigenvalue is -1",
        ),
        (
            "problem: {source: sqrt(x)}",
            "the source is NaN or infinite at (-",
        ),
        (
            "problem: {dirichlet: 1/x}",
            "the Dirichlet datum is NaN or infinite at (0.0,",
        ),
        (
            "problem: {boundary: [{neumann: 0}]}",
            "no Dirichlet boundary",
        ),
        (
            "problem: {boundary: [{where: x > 5, neumann: 0}]}",
            "rule 1 matches no edge",
        ),
        (
            "probes: [[0.5, 0.5], [-0.5, -0.5]]",
            "(-0.5, -0.5) lies outside",
        ),
        (
            "goal: {mollifier: {centre: [9, 9], radius: 0.1}}",
            "outside the domain",
        ),
        (
            "random: {expansion: {kind: terms, terms: [1.5*x]}}",
            "lower bound",
        ),
        (
            "random: {expansion: fourier, start: {parameters: 50, degree: 50}}",
            "over 2000 indices",
        ),
        ("method: {theta: 0}", "above 0"),
        ("method: {element: P2, estimator: EES3}", "needs P1"),
        (
            "method: {element: P3, estimator: local}",
            "for P3 write `estimator: enriched`",
        ),
        ("method: {element: P9}", "method.element"),
        (
            "problem: {reaction: x}",
            "3:21: the reaction coefficient is -",
        ),
        (
            "problem: {boundary: [{robin: -2}]}",
            "3:30: the Robin coefficient of boundary rule 1 is -2",
        ),
        ("problem: {boundary: [{robin: 0}]}", "no Dirichlet boundary"),
        (
            "problem: {boundary: [{robin: 1, dirichlet: 0}]}",
            "both `dirichlet` and `robin`",
        ),
        (
            "problem: {boundary: [{where: x > 0}]}",
            "one of the keys dirichlet, traction, robin, neumann",
        ),
        (
            "reference: {element: P4, refinements: 1}\nmethod: {element: P5}",
            "lower degree",
        ),
    ];
    let study = Study::new();
    for (line, phrase) in cases {
        study.write(
            "bad.yaml",
            format!("domain: l-shape\nstop: {{iterations: 2}}\n{line}\n"),
        );
        for command in ["run", "check"] {
            study.expect(&[command, "bad.yaml"], 2, &["bad.yaml:3:", phrase]);
        }
    }
    let on_solving = [
        ("problem.diffusion=1e170", "beyond 1e±120"),
        ("problem.source=1e-200", "beyond 1e±120"),
        (
            "domain={shape: polygon, vertices: [[0, 0], [1, 0], [0.5, 0.8]], size: 2}",
            "cannot see its error",
        ),
        (
            "goal.mollifier={centre: [0.6, 0.15], radius: 0.02}",
            "too small for the mesh",
        ),
    ];
    study.write(
        "bad.yaml",
        "domain: l-shape\nproblem: {source: 1}\nstop: {tolerance: 0.1}",
    );
    for (change, phrase) in on_solving {
        study.expect(&["run", "bad.yaml", "--set", change], 2, &[phrase]);
    }
    assert!(!study.path("results").exists());
}

#[test]
fn unsound_domains_and_files_are_refused() {
    let mesh = |nodes: &str, elements: &str| {
        let section = |name: &str, lines: &str| {
            format!(
                "${name}\n{}\n{}\n$End{name}\n",
                lines.split(';').count(),
                lines.replace(';', "\n")
            )
        };
        format!(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{}{}",
            section("Nodes", nodes),
            section("Elements", elements)
        )
    };
    let square = "1 0 0 0;2 1 0 0;3 1 1 0;4 0 1 0;5 0.5 0.5 0;6 0 0 0;7 1 1 0;8 0 1 1";
    let meshes = [
        ("1 2 0 1 5 3", "degenerate"),
        ("1 2 0 1 2 3;2 2 0 1 5 4;3 2 0 5 3 4", "not conforming"),
        ("1 3 0 1 2 3 4", "quadrilaterals"),
        ("1 4 0 1 2 3 8", "3D"),
        ("1 2 0 1 2 8", "3D"),
        ("1 2 0 1 2 3;2 2 0 6 7 4", "without sharing their nodes"),
        ("1 2 0 1 2 9", "bad.msh:17: node 9 does not exist"),
        ("1 1 0 1 2", "no triangles"),
    ];
    let study = Study::new();
    let refuse = |domain: &str, phrase| {
        study
            .write(
                "bad.yaml",
                format!("stop: {{iterations: 1}}\ndomain: {domain}"),
            )
            .expect(&["run", "bad.yaml"], 2, &[phrase])
    };
    for (elements, phrase) in meshes {
        study.write("bad.msh", mesh(square, elements));
        refuse("{shape: file, path: bad.msh}", phrase);
    }
    refuse("{shape: file, path: absent.msh}", "cannot read absent.msh");
    refuse(
        "{shape: polygon, vertices: [[0, 0], [1, 1], [1, 0], [0, 1]]}",
        "crosses or touches itself at (0.5, 0.5)",
    );
    refuse(
        "{shape: polygon, vertices: [[0, 0], [1, 0], [0, 1]], size: 1e-9}",
        "raise it",
    );
    refuse(
        &format!("square # {}", "x".repeat(5 << 20)),
        "limit of 4 MB",
    );
    assert!(!study.path("results").exists());
}
