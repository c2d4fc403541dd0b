//! The keys `define` and `manufactured`.

use tifiss_repro::ExperimentFile;

use crate::study::{Study, warned};

const REST: &str = "domain: square\nstop: {iterations: 2}\n";

fn hashes(text: &str, assignments: &[&str]) -> Vec<String> {
    let file = ExperimentFile::parse("own", &format!("{REST}{text}")).unwrap();
    let file = assignments
        .iter()
        .fold(file, |file, assignment| file.set(assignment).unwrap());
    file.experiments()
        .unwrap()
        .iter()
        .map(|experiment| experiment.input_hash())
        .collect()
}

#[test]
fn a_name_is_its_formula_written_out_wherever_it_stands() {
    let named = "define: {U: R^a, r: 'hypot(x - Center, y)', a: 1 - b, b: 0.25, center: -1/2, decay: 1/m^2}\n\
        problem: {source: -u^2, boundary: [{where: x < center, neumann: a}]}\nprobes: [[center, b]]\n\
        random: {expansion: {kind: terms, terms: b*decay}}\nmethod: {theta: a}\n";
    let plain = |a: &str| {
        format!(
            "problem: {{source: '-(hypot(x - -1/2, y)^({a}))^2', boundary: [{{where: x < -1/2, neumann: {a}}}]}}\nprobes: [[-0.5, 0.25]]\n\
             random: {{expansion: {{kind: terms, terms: 0.25*(1/m^2)}}}}\nmethod: {{theta: {a}}}\n"
        )
    };
    assert_eq!(hashes(named, &[]), hashes(&plain("1 - 0.25"), &[]));
    assert_eq!(hashes(named, &["define.A=0.5"]), hashes(&plain("0.5"), &[]));
    assert_eq!(
        hashes(&format!("{named}sweep: {{define.a: [0.5, 0.6]}}"), &[])[1..],
        hashes(&plain("0.6"), &[])
    );
}

#[test]
fn a_faulty_name_gets_a_message() {
    let study = Study::new();
    let doubling: String = (1..60)
        .map(|k| format!(", n{k}: n{0} + n{0}", k - 1))
        .collect();
    let deep: String = (1..200)
        .map(|k| format!(", n{k}: sin(n{})", k - 1))
        .collect();
    for (names, source, phrase) in [
        ("alpha: 1", "alpah", "did you mean `alpha`?"),
        ("a: b", "a", "define.a: unknown name `b`"),
        ("a: b, b: c + 1, c: b", "a", "in a circle: b → c → b"),
        ("a: a", "a", "in a circle: a → a"),
        ("sin: 1", "1", "`sin` has a meaning already"),
        ("y2: 1", "1", "`y2` has a meaning already"),
        ("2a: 1", "1", "must start with a letter"),
        ("a: 1, A: 2", "a", "is repeated"),
        ("a: [1, 2]", "a", "must be a number or an expression"),
        ("a: m", "a", "only a random term"),
        (&format!("n0: x{doubling}"), "n59", "over 1000 operations"),
        (&format!("n0: x{deep}"), "n199", "nested over 64 deep"),
    ] {
        study.write(
            "own.yaml",
            format!("{REST}define: {{{names}}}\nproblem: {{source: {source}}}"),
        );
        study.expect(&["check", "own.yaml"], 2, &["own.yaml:", phrase]);
    }
    study.write(
        "own.yaml",
        format!("{REST}define: {{a: 1, b: c, c: 2}}\nproblem: {{source: a}}"),
    );
    study.expect(
        &["check", "own.yaml"],
        0,
        &["nothing uses the name `b`", "nothing uses the name `c`"],
    );
    study.expect(
        &["check", "own.yaml", "--set", "define.aa=2"],
        2,
        &["nothing uses the name `aa`"],
    );
}

#[test]
fn a_manufactured_run_has_a_true_error_and_verifies() {
    let (study, _) = Study::with_run(
        "domain: l-shape\nproblem: {manufactured: exp(x)*cos(3*y), diffusion: [1, 2 + x], boundary: [{where: x == 1, robin: 2}]}\n\
         method: {element: P2}\nstop: {tolerance: 2e-2}\nprobes: [[1, 0]]",
    );
    let run = study.run("small");
    assert!(
        (0.8..2.0).contains(&run.iterations().last("effectivity").unwrap())
            && run.warnings().is_empty()
    );
    assert!((run.iterations().last("probe_1").unwrap() - 1_f64.exp()).abs() < 1e-3);
    study.ok(&["run", "small.yaml", "--set", "method.quadrature=fixed"]);
    study.expect(&["verify", "--strict"], 0, &["2 identical"]);
    for (assignment, phrase) in [
        (
            "problem.source=1",
            "`manufactured` gives problem.source; remove it",
        ),
        ("problem.boundary.1.neumann=1", "write 0 here"),
        ("problem.exact=x", "gives problem.exact"),
        ("problem.manufactured=sign(x)", "jumps at"),
        ("problem.manufactured=sqrt(x)", "NaN"),
    ] {
        study.expect(&["check", "small.yaml", "--set", assignment], 2, &[phrase]);
    }
}

#[test]
fn the_local_estimator_warns_of_a_jump_that_inflates_it() {
    let experiment = "domain: square\nproblem: {source: 1, diffusion: 'if(x < 0, 1e4, 1)'}\nstop: {iterations: 3}\nmethod: {element: P2";
    warned(&format!("{experiment}}}"), &["`estimator: enriched`"]);
    warned(&format!("{experiment}, estimator: enriched}}"), &[]);
}
