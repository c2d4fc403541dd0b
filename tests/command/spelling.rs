//! Odd characters in names, and files that stand for far more than their size.

use crate::study::{Study, edit, rehash};

/// The unit square in four triangles, whose lower and upper sides are the groups 1 and 2.
fn mesh(lower: &str, upper: &str) -> String {
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n\
         $PhysicalNames\n2\n1 1 \"{lower}\"\n1 2 \"{upper}\"\n$EndPhysicalNames\n\
         $Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 0.5 0.5 0\n$EndNodes\n\
         $Elements\n6\n1 1 2 1 1 1 2\n2 1 2 2 2 3 4\n\
         3 2 2 3 1 1 2 5\n4 2 2 3 1 2 3 5\n5 2 2 3 1 3 4 5\n6 2 2 3 1 4 1 5\n$EndElements\n"
    )
}

fn heated(group: &str) -> String {
    format!(
        "domain: {{shape: file, path: plate.msh}}\nstop: {{iterations: 2}}\n\
         problem: {{boundary: [{{group: {group}, neumann: 1}}]}}\n"
    )
}

fn hash(study: &Study, group: &str) -> String {
    study
        .write("plate.yaml", heated(group))
        .ok(&["check", "plate.yaml"])
}

#[test]
fn any_name_of_a_group_survives_the_archive() {
    let names = [
        "hot\u{a0}side",
        "hot\u{202f} side",
        "hot \u{2028}--- side",
        "hot\u{feff}\u{200b}side",
        "hot\tside",
        "a\\b\u{a0}\"c\" #d: {e}, 'f'",
        "null",
        "~",
        "1,000",
        "\u{a0}hot",
        "热边 🔥",
    ];
    for name in names {
        let study = Study::new();
        study
            .write("plate.msh", mesh(name, "hot side"))
            .write("plate.yaml", heated("1"));
        study.ok(&["run", "plate.yaml"]);
        study.expect(&["verify", "--strict"], 0, &["1 identical"]);
    }
}

#[test]
fn a_run_that_holds_a_no_break_space_unescaped_verifies() {
    let study = Study::new();
    study
        .write("plate.msh", mesh("hot\u{a0}side", "hot side"))
        .write("plate.yaml", heated("1"));
    study.ok(&["run", "plate.yaml"]);
    let folder = study.archive().entries().unwrap()[0].path().to_owned();
    edit(&folder.join("experiment.yaml"), |text| {
        text.replace("\\u00a0", "\u{a0}")
    });
    rehash(&folder);
    study.expect(&["verify", "--strict"], 0, &["1 identical"]);
    study.ok(&["export", "plate", "-o", "plate.vtu"]);
}

#[test]
fn a_typed_name_finds_its_own_group_or_else_the_one_that_looks_like_it() {
    let study = Study::new();
    study.write("plate.msh", mesh("hot\u{a0}side", "hot side"));
    assert_eq!(hash(&study, "hot\u{a0}side"), hash(&study, "1"));
    assert_eq!(hash(&study, "'hot side'"), hash(&study, "2"));
    study.write("plate.msh", mesh("hot\u{a0}side", "cold side"));
    assert_eq!(hash(&study, "hot side"), hash(&study, "1"));
    assert_eq!(hash(&study, "cold\u{a0}side"), hash(&study, "2"));
}
