use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Experiment, ExperimentFile};
use crate::domain::{Domain, MeshFile};
use crate::error::Result;
use crate::text;

const CLEAN: &str = "\
description: Plate at 20 °C
domain: {shape: l-shape, level: 3}
problem:
  diffusion: [2, 2]
  source: 1 + x^2
  boundary:
    - {where: x > 0.9, neumann: 0.001}
goal:
  mollifier: {centre: [0.5, 0.5], radius: 0.2}
method: {estimator: two-level, strategy: doerfler, theta: 0.5, goal_marking: balanced}
stop: {tolerance: 0.001}
";

fn read(text: &str) -> Result<Experiment> {
    ExperimentFile::parse("test", text)?.experiment()
}

fn hash(text: &str) -> String {
    read(text).unwrap().input_hash()
}

#[test]
fn spelling_leaves_the_hash_alone() {
    let changes = [
        ("0.001", "1e-3"),
        ("0.001", "\"1.0E-03\""),
        ("level: 3", "level: '3.0'"),
        (", level: 3", ""),
        ("[2, 2]", "[&a 2.0, *a]"),
        ("1 + x^2", "(1+X**2)  # heat"),
        ("centre", "Center"),
        (" ", "\u{a0}"),
        ("two-level", "EES3"),
        ("doerfler", "Dörfler"),
        ("balanced", "GO-MARK4"),
        ("theta: 0.5", "<<: {theta: 1/2}"),
        ("Plate", "Other words"),
        (
            "stop:",
            "claims: [{source: me, quantity: dofs, value: 3}]\nSTOP:",
        ),
    ];
    for (from, to) in changes {
        assert_eq!(hash(&CLEAN.replace(from, to)), hash(CLEAN), "{to}");
    }
    assert_eq!(hash(&CLEAN.to_uppercase()), hash(CLEAN));
    assert_eq!(hash(&read(CLEAN).unwrap().to_yaml()), hash(CLEAN));
}

#[test]
fn whatever_decides_the_files_changes_the_hash() {
    for (from, to) in [
        ("level: 3", "level: 4"),
        ("x^2", "y^2"),
        ("theta: 0.5", "theta: 0.5000000001"),
        ("stop:", "snapshots: [last]\nstop:"),
    ] {
        assert_ne!(hash(&CLEAN.replace(from, to)), hash(CLEAN), "{to}");
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let windows = CLEAN.replace('\n', "\r\n");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{windows}");
    let legacy = encoding_rs::WINDOWS_1252.encode(&windows).0.into_owned();
    for bytes in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        legacy,
        marked.into(),
    ] {
        assert_eq!(text::decode(&bytes), CLEAN);
    }
}

#[test]
fn faults_get_their_line_and_a_remedy() {
    let faults = [
        (
            "source",
            "sorce",
            "test:5:3: unknown key `sorce` in problem; did you mean `source`?",
        ),
        (
            "source",
            "theta",
            "test:5:3: unknown key `theta` in problem; it belongs in `method`",
        ),
        (
            "source",
            "Diffusion",
            "test:5:3: the key `Diffusion` is repeated (first at test:4:3)",
        ),
        (
            "1 + x^2",
            "1,5",
            "test:5:11: problem.source: `1,5` has a decimal comma; write 1.5",
        ),
        (
            "theta: 0.5",
            "theta: 0,5",
            "`0,5` has a decimal comma; write 0.5",
        ),
        (
            "theta: 0.5",
            "theta: 1.5",
            "test:10:59: method.theta is `1.5`; it must be a number between 0 and 1",
        ),
        (
            "theta: 0.5",
            "theta: .nan",
            "it must be a number between 0 and 1",
        ),
        (
            "theta: 0.5",
            "theta_parametric: 0.5",
            "has no effect without `random`",
        ),
        ("x > 0.9", "if(x > 0, 1, 0)", "put the expression in quotes"),
        (
            "x^2",
            "sni(x)",
            "test:5:11: problem.source: in `1 + sni(x)`",
        ),
        ("description", "```yaml\ndescription", "Markdown's fence"),
        ("two-level", "two-levl", "did you mean `two-level`?"),
        ("level: 3", "level: 40", "a whole number from 2 to 10"),
        ("[2, 2]", "[[2, 1], [0, 2]]", "must be symmetric"),
        ("stop: {tolerance: 0.001}", "", "`stop` is missing"),
        (
            "where: x > 0.9",
            "group: inlet",
            "no boundary group `inlet`",
        ),
        (
            "[2, 2]",
            &format!("{}{}", "[".repeat(50), "]".repeat(50)),
            "limit of 32 levels",
        ),
    ];
    for (from, to, expected) in faults {
        let message = read(&CLEAN.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn aliases_cannot_expand_without_bound() {
    let levels: String = (1..12)
        .map(|k| {
            format!(
                "a{k}: &a{k} [{}]\n",
                vec![format!("*a{}", k - 1); 9].join(", ")
            )
        })
        .collect();
    assert!(
        read(&format!("a0: &a0 x\n{levels}"))
            .unwrap_err()
            .to_string()
            .contains("expands past the limit")
    );
}

#[test]
fn a_sweep_cannot_multiply_aliases() {
    let numbers = |count: usize| format!("{:?}", Vec::from_iter(1..=count));
    let probes = format!(
        "probes: [&p [0.{}, 0.5]{}]",
        "5".repeat(500),
        ", *p".repeat(200)
    );
    let with_sweep = |count| {
        let sweep = format!("sweep: {{method.ties: {}}}", numbers(count));
        ExperimentFile::parse("test", &format!("{CLEAN}{probes}\n{sweep}"))
    };
    assert_eq!(with_sweep(10).unwrap().member_count(), 10);
    let message = with_sweep(5000).unwrap_err().to_string();
    assert!(
        message.contains("members expand past the limit"),
        "{message}"
    );
}

#[test]
fn setting_one_place_of_an_alias_leaves_the_others() {
    let file = ExperimentFile::parse("test", &format!("{CLEAN}probes: [&p [0.5, 0.5], *p]"));
    let changed = file
        .unwrap()
        .set("probes.2.1=0.25")
        .unwrap()
        .experiment()
        .unwrap();
    assert_eq!(changed.settings.probes, [[0.5, 0.5], [0.25, 0.5]]);
}

#[test]
fn separators_in_a_number_get_the_right_advice_in_either_style() {
    let cases = [
        ("stop", "dofs", "100,000", "write 100000"),
        ("stop", "dofs", "1,000,000", "write 1000000"),
        ("stop", "dofs", "1,00,000", "write 100000"),
        ("stop", "dofs", "100.000", "write 100000"),
        ("stop", "dofs", "2.500", "write 2500"),
        ("stop", "dofs", "1.000.000", "write 1000000"),
        ("stop", "dofs", "20 000", "write 20000"),
        ("stop", "dofs", "20\u{202f}000", "write 20000"),
        ("stop", "dofs", "20'000", "write 20000"),
        ("stop", "dofs", "1,5", "a whole number that is at least 1"),
        ("stop", "tolerance", "0,001", "write 0.001"),
        ("stop", "tolerance", "1,500e-3", "write 0.0015"),
        ("method", "ties", "102,665", "write 102665"),
        ("problem", "source", "-1,5", "write -1.5"),
        ("problem", "source", "1,234.5", "write 1234.5"),
        ("problem", "source", "1.234,5", "write 1234.5"),
        ("problem", "source", "12,000,000", "write 12000000"),
        (
            "problem",
            "source",
            "2,500",
            "write 2500 if it parts thousands, or 2.5 if it is a decimal comma",
        ),
        (
            "problem",
            "source",
            "1,000*x",
            "a space after the comma between two",
        ),
        (
            "problem",
            "source",
            "'max(1,000, x)'",
            "a space after the comma between two",
        ),
    ];
    for (section, key, value, ending) in cases {
        let stop = if section == "stop" {
            ""
        } else {
            "stop: {dofs: 9}"
        };
        for body in [
            format!(" {{{key}: {value}}}"),
            format!("\n  {key}: {value}"),
        ] {
            let text = format!("domain: square\n{section}:{body}\n{stop}");
            let message = read(&text).unwrap_err().to_string();
            assert!(message.ends_with(ending), "{text}\n{message}");
        }
    }
}

#[test]
fn a_number_with_one_meaning_is_taken() {
    let with = |keys: &str| hash(&format!("domain: {{shape: square, {keys}"));
    assert_eq!(
        with(
            "level: 3.000}\nstop: {dofs: 100_000, tolerance: 1.000}\nproblem: {source: 1_000.5}\nprobes: [[0,1]]"
        ),
        with(
            "level: 3}\nstop: {dofs: 1e5, tolerance: 1}\nproblem: {source: 1000.5}\nprobes: [[0, 1]]"
        )
    );
}

#[test]
fn a_list_does_not_split_a_number_unnoticed() {
    let swept = |list: &str| {
        ExperimentFile::parse("test", &format!("{CLEAN}sweep: {{problem.source: {list}}}"))
    };
    for list in ["[1,000]", "[10,000, 20,000]", "[0,05]"] {
        let message = swept(list).unwrap_err().to_string();
        assert!(message.contains("a comma splits"), "{message}");
    }
    for (list, notes) in [
        ("[1,500, 2,500]", 1),
        ("[0,5, 1]", 1),
        ("[1,2,3]", 0),
        ("[1, 500, 2]", 0),
        ("[0.1,0.2, 0.3]", 0),
    ] {
        assert_eq!(
            swept(list).unwrap().member(0).unwrap().notes().len(),
            notes,
            "{list}"
        );
    }
}

#[test]
fn null_removes_a_key_or_restores_its_default() {
    let base = "domain: square\nstop: {dofs: 99}\n";
    let cases = [
        ("problem: {exact: x}", "problem.exact", ""),
        (
            "problem: {source: 2, exact: x}",
            "problem.source",
            "problem: {exact: x}",
        ),
        ("method: {estimator: local}", "method.estimator", ""),
        (
            "method: {ties: 4, theta: 0.2}",
            "method.ties",
            "method: {theta: 0.2}",
        ),
        (
            "random: {expansion: fourier, distribution: rv2}",
            "random.distribution",
            "random: {expansion: fourier}",
        ),
        ("probes: [[0, 0], [1, 1]]", "probes.1", "probes: [[1, 1]]"),
        ("", "goal.mollifier.radius", ""),
        ("", "domain.level", ""),
    ];
    for (before, key, after) in cases {
        let file = ExperimentFile::parse("test", &format!("{base}{before}")).unwrap();
        for assignment in [format!("{key}=null"), format!("sweep.{key}=[~]")] {
            let changed = file.clone().set(&assignment).unwrap().member(0).unwrap();
            assert_eq!(
                changed.input_hash(),
                hash(&format!("{base}{after}")),
                "{assignment}"
            );
        }
    }
    for (key, phrase) in [
        ("problem.exakt", "did you mean `exact`?"),
        ("domain", "`domain` is missing"),
    ] {
        let file = ExperimentFile::parse("test", base)
            .unwrap()
            .set(&format!("{key}=null"));
        let message = file.unwrap().experiment().unwrap_err().to_string();
        assert!(
            message.starts_with("--set") && message.contains(phrase),
            "{message}"
        );
    }
}

#[test]
fn set_adds_to_a_word_that_stands_for_its_map() {
    let file = ExperimentFile::parse("test", "domain: slit\nstop: {dofs: 99}").unwrap();
    assert_eq!(
        file.set("domain.level=4")
            .unwrap()
            .experiment()
            .unwrap()
            .input_hash(),
        hash("domain: {shape: slit, level: 4}\nstop: {dofs: 99}")
    );
}

#[test]
fn a_member_is_built_without_the_others() {
    let file =
        ExperimentFile::parse("test", &format!("{CLEAN}sweep: {{domain.level: [99, 3]}}")).unwrap();
    assert_eq!(file.member(1).unwrap().input_hash(), hash(CLEAN));
    assert!(file.member(0).is_err() && file.member(2).is_err());
    assert_eq!(file.member_changes(0)["domain.level"], "99");
}

#[test]
fn set_changes_one_key_and_is_checked_like_the_file() {
    let set = |assignment: &str| {
        ExperimentFile::parse("test", CLEAN)?
            .set(assignment)?
            .experiment()
    };
    assert_eq!(
        set("Method.Theta=0.3").unwrap().input_hash(),
        hash(&CLEAN.replace("theta: 0.5", "theta: 0.3"))
    );
    assert_eq!(
        set("problem.boundary.1.neumann=2").unwrap().input_hash(),
        hash(&CLEAN.replace("neumann: 0.001", "neumann: 2"))
    );
    for assignment in [
        "method.thta=0.3",
        "method.theta",
        "method.theta=",
        "method.theta.x=1",
        "problem.boundary.2.neumann=1",
        "=1",
    ] {
        assert!(
            set(assignment)
                .unwrap_err()
                .to_string()
                .starts_with("--set"),
            "{assignment}"
        );
    }
}

#[test]
fn a_sweep_gives_each_combination() {
    let file = ExperimentFile::parse(
        "test",
        &format!("{CLEAN}sweep: {{method.theta: [0.3, 0.5], domain: {{level: [2, 3, 4]}}}}"),
    )
    .unwrap();
    let hashes: Vec<_> = file
        .experiments()
        .unwrap()
        .iter()
        .map(Experiment::input_hash)
        .collect();
    assert_eq!((hashes.len(), &hashes[4]), (6, &hash(CLEAN)));
    assert_eq!(
        file.set("method.theta=0.1")
            .unwrap()
            .experiments()
            .unwrap()
            .len(),
        3
    );
}

fn mesh_file() -> &'static [u8] {
    crate::study::BUILT_IN
        .iter()
        .find(|file| file.0.ends_with(".msh"))
        .unwrap()
        .1
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_is_refused_with_its_place_or_reads_back_the_same(
        edits in prop::collection::vec((0..CLEAN.len(), 0..6_usize, "[-:,\\[\\]{}&*!|>'\"#\n 0-9a-z.é]{0,3}"), 1..4),
    ) {
        let mut bytes = CLEAN.as_bytes().to_vec();
        for (at, length, new) in edits {
            bytes.splice(at.min(bytes.len())..bytes.len().min(at + length), new.bytes());
        }
        match read(&text::decode(&bytes)) {
            Ok(experiment) => prop_assert_eq!(hash(&experiment.to_yaml()), experiment.input_hash()),
            Err(error) => prop_assert!(error.to_string().starts_with("test:"), "{}", error),
        }
    }

    #[test]
    fn a_damaged_mesh_is_refused_or_reads_back_the_same(at in 0..mesh_file().len(), length in 0..4_usize, new in "[-0-9 \n$e.]{0,12}") {
        let mut bytes = mesh_file().to_vec();
        bytes.splice(at..bytes.len().min(at + length), new.bytes());
        let read = |bytes: &[u8]| Domain::from_file(&MeshFile::parse(bytes, "test")?, &[]);
        if let Ok(domain) = read(&bytes) {
            let again = read(domain.text().unwrap().as_bytes()).unwrap();
            prop_assert_eq!(again.text(), domain.text());
        }
    }
}
