//! No part of a mesh or of a boundary rule is dropped in silence.

use crate::study::{Study, edit};

/// The rectangle from (0, 0) to (3, 1) as three squares. Nodes 1 to 4 run along the bottom, and 5 to 8 along the top.
const NODES: &str =
    "1 0 0 0\n2 1 0 0\n3 2 0 0\n4 3 0 0\n5 0 1 0\n6 1 1 0\n7 2 1 0\n8 3 1 0\n9 0.5 0.25 0\n";
const TRIANGLES: [&str; 6] = ["1 2 6", "1 6 5", "2 3 7", "2 7 6", "3 4 8", "3 8 7"];
const LEFT: &str = "1 5";
const INNER: &str = "2 6";
const RIGHT: &str = "4 8";

/// The rectangle with these physical names, and these lines and points in groups.
fn mesh(names: &[&str], members: &[(u32, &str)]) -> String {
    let member = |&(group, nodes): &(u32, &str)| {
        let kind = if nodes.contains(' ') { 1 } else { 15 };
        format!("{kind} 2 {group} 1 {nodes}")
    };
    let elements = members
        .iter()
        .map(member)
        .chain(TRIANGLES.map(|nodes| format!("2 2 0 1 {nodes}")));
    let elements: Vec<_> = (1..)
        .zip(elements)
        .map(|(number, rest)| format!("{number} {rest}\n"))
        .collect();
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n{}\n$EndPhysicalNames\n\
         $Nodes\n9\n{NODES}$EndNodes\n$Elements\n{}\n{}$EndElements\n",
        names.len(),
        names.join("\n"),
        elements.len(),
        elements.concat()
    )
}

fn study(mesh: &str, rules: &str) -> Study {
    let study = Study::new();
    study.write("own.msh", mesh).write(
        "own.yaml",
        format!(
            "domain: {{shape: file, path: own.msh}}\nproblem: {{boundary: [{rules}]}}\n\
             stop: {{iterations: 1}}\nprobes: [[0.5, 0.5], [2, 0.5]]\n"
        ),
    );
    study
}

fn assert_probes(study: &Study, expected: [f64; 2]) {
    study.ok(&["run", "own.yaml"]);
    let run = study.run("own");
    for (column, expected) in ["probe_1", "probe_2"].into_iter().zip(expected) {
        let found = run.iterations().last(column).unwrap();
        assert!(
            (found - expected).abs() < 1e-12,
            "{column} is {found}, not {expected}"
        );
    }
}

/// What `check` warns of.
fn warnings(study: &Study) -> String {
    let done = study.command(&["check", "own.yaml"]).output().unwrap();
    let errors = String::from_utf8(done.stderr).unwrap();
    assert!(done.status.success(), "{errors}");
    errors
}

#[test]
fn a_rule_holds_on_the_inner_lines_of_its_group_and_the_run_verifies_alone() {
    let text = mesh(&[], &[(1, LEFT), (1, INNER), (2, RIGHT), (3, INNER)]);
    let cases = [
        ("{group: 1, dirichlet: 4}", [4.0, 2.0]),
        ("{group: 1, where: x < 0.5, dirichlet: 3}", [2.5, 1.0]),
        // A line source of 3 at x = 1, whose flux can leave only on the right.
        ("{group: 3, neumann: 3}", [6.0, 3.0]),
    ];
    for (rule, probes) in cases {
        let study = study(
            &text,
            &format!("{rule}, {{group: 2, dirichlet: 0}}, {{neumann: 0}}"),
        );
        assert_probes(&study, probes);
        std::fs::remove_file(study.path("own.msh")).unwrap();
        study.expect(&["verify", "--strict"], 0, &["identical"]);
    }
}

#[test]
fn an_inner_curve_that_no_rule_names_leaves_the_input_hash_alone() {
    let rules = "{group: hot, dirichlet: 3}, {where: x == 3, dirichlet: 0}, {neumann: 0}";
    let names = ["1 1 \"hot\"", "1 2 \"wire\""];
    let [plain, wired] = [&[(1, LEFT)][..], &[(1, LEFT), (2, INNER)]]
        .map(|lines| study(&mesh(&names, lines), rules));
    assert_eq!(
        plain.ok(&["check", "own.yaml"]),
        wired.ok(&["check", "own.yaml"])
    );
    assert_probes(&wired, [2.5, 1.0]);
    assert_eq!(warnings(&wired), "");
}

#[test]
fn a_group_that_cannot_be_meant_as_it_stands_gets_a_message() {
    let names = [
        "1 1 \"wall\"",
        "1 2 \"wall\"",
        "1 3 \"Inlet\"",
        "1 4 \"inlet\"",
        "1 5 \"6\"",
        "1 7 \"loose\"",
        "1 8 \"partly\"",
        "1 9 \"empty\"",
        "0 10 \"tip\"",
        "2 11 \"body\"",
    ];
    let members = [
        (1, LEFT),
        (2, RIGHT),
        (3, LEFT),
        (4, RIGHT),
        (5, LEFT),
        (6, RIGHT),
        (7, "1 9"),
        (8, LEFT),
        (8, "1 9"),
        (10, "1"),
    ];
    let naming = |word: &str| {
        study(
            &mesh(&names, &members),
            &format!("{{group: {word}, dirichlet: 1}}"),
        )
    };
    let refusals = [
        ("wall", "groups 1 and 2"),
        ("INLET", "groups 3 and 4"),
        ("loose", "(0.25, 0.125)"),
        ("empty", "has no elements"),
        ("tip", "group of points"),
        ("10", "group of points"),
        ("body", "is a surface group"),
    ];
    for (word, phrase) in refusals {
        naming(word).expect(&["check", "own.yaml"], 2, &["own.yaml:2", phrase]);
    }
    for (word, phrase) in [
        ("6", "name of curve group 5"),
        ("partly", "no edge of a triangle"),
    ] {
        assert!(warnings(&naming(word)).contains(phrase), "{word}");
    }
    for word in ["inlet", "5"] {
        assert_eq!(warnings(&naming(word)), "", "{word}");
    }
    // The archive spells group 1 by its name, which it shares.
    let by_number = naming("1");
    by_number.ok(&["run", "own.yaml"]);
    by_number.expect(&["verify", "--strict"], 0, &["identical"]);
}

#[test]
fn where_allows_for_rounding_at_any_size_and_place() {
    for (size, shift) in [(0.7, 0.0), (7e-10, 0.0), (0.7, 1e5), (7e5, 0.0)] {
        let (far, sum) = (shift + size, 2.0 * shift + size);
        let energy = |rule: &str| {
            let experiment = format!(
                "domain: {{shape: polygon, vertices: [[{shift}, {shift}], [{far}, {shift}], [{shift}, {far}]]}}\n\
                 problem: {{source: 1, boundary: [{{where: {rule}, neumann: 0}}]}}\nstop: {{iterations: 1}}\n"
            );
            Study::with_run(&experiment)
                .0
                .run("small")
                .iterations()
                .last("energy")
        };
        let clear = shift + size / 1e3;
        let expected = energy(&format!("x > {clear} and y > {clear}"));
        for rule in [
            format!("x + y == {sum}"),
            format!("x + y - {sum} == 0"),
            format!("not x < {sum} - y"),
        ] {
            assert_eq!(energy(&rule), expected, "{rule}");
        }
    }
}

#[test]
fn a_where_that_is_nan_at_an_edge_of_its_own_gets_a_warning() {
    let warned = |rules: &str| warnings(&study(&mesh(&[], &[(1, RIGHT)]), rules));
    let warning = warned("{where: sqrt(x - 0.25) > 1, neumann: 0}");
    assert!(
        warning.contains("own.yaml:2") && warning.contains("NaN at the midpoint (0.0, 0.5)"),
        "{warning}"
    );
    assert_eq!(
        warned("{where: x == 0, dirichlet: 1}, {where: sqrt(x - 0.25) > 1, neumann: 0}"),
        ""
    );
    assert_eq!(
        warned("{group: 1, where: sqrt(x - 0.25) > 1, neumann: 0}"),
        ""
    );
}

#[test]
fn a_warning_about_later_members_of_a_sweep_is_given_once() {
    let names = ["1 1 \"2\"", "1 3 \"plain\""];
    let study = study(
        &mesh(&names, &[(1, LEFT), (2, RIGHT), (3, RIGHT)]),
        "{group: plain, dirichlet: 1}",
    );
    edit(&study.path("own.yaml"), |text| {
        text + "sweep: {problem.boundary.1.group: [plain, 2], problem.source: [1, 2]}\n"
    });
    assert_eq!(warnings(&study).matches("is ambiguous").count(), 1);
    study.expect(&["run", "own.yaml"], 0, &["is ambiguous"]);
}
