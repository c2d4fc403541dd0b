//! Collocation in experiment files, with the other keys and commands.

use tifiss_repro::ExperimentFile;

use crate::study::{Study, project, warned};

const SMALL: &str = "domain: {shape: unit-square, level: 2}\nproblem: {diffusion: exp(y1*x + y2*y/2), source: 1}\n\
    random: {parameters: 2}\nmethod: {stochastic: collocation}\nstop: {iterations: 6}\n";

fn hash(assignments: &[&str]) -> String {
    let file = ExperimentFile::parse("own", SMALL).unwrap();
    let file = assignments
        .iter()
        .fold(file, |file, own| file.set(own).unwrap());
    file.experiments().unwrap()[0].input_hash()
}

#[test]
fn defaults_and_spellings_leave_the_hash_alone() {
    for same in [
        "method.nodes=cc",
        "method.levels=single",
        "random.transform=none",
        "random.lookahead=1",
        "problem.diffusion=EXP(Y1*x+Y2*y/2)",
    ] {
        assert_eq!(hash(&[same]), hash(&[]), "{same}");
    }
    assert_ne!(hash(&["method.nodes=leja"]), hash(&[]));
    assert_eq!(
        hash(&["random.distribution=gaussian"]),
        hash(&["random.distribution=normal", "method.nodes=leja"])
    );
    let affine = [
        "problem.diffusion=null",
        "random={expansion: fourier}",
        "random.parameters=null",
    ];
    let galerkin = |word: &str| hash(&[&affine[..], &[word]].concat());
    assert_eq!(
        galerkin("method.stochastic=galerkin"),
        galerkin("method.stochastic=null")
    );
}

#[test]
fn each_refusal_names_its_key_and_its_remedy() {
    let study = Study::new();
    let needs = "needs collocation; write `method: {stochastic: collocation}`";
    let (on, two) = ("method: {stochastic: collocation", "random: {parameters: 2");
    let source = format!("problem: {{source: y1}}\n{two}}}\n{on}");
    for (text, phrase) in [
        (
            "problem: {source: y1}".into(),
            "give the number of parameters as `random.parameters`",
        ),
        (
            format!("problem: {{boundary: [{{where: x < 0, neumann: y2}}]}}\n{two}}}"),
            "problem.boundary.1.neumann uses y2, which needs",
        ),
        ("random: {expansion: fourier, transform: exp}".into(), needs),
        (
            "random: {expansion: fourier, distribution: gaussian}".into(),
            needs,
        ),
        (format!("{two}, expansion: fourier}}"), needs),
        (
            "random: {expansion: fourier}\nmethod: {nodes: leja}".into(),
            needs,
        ),
        (
            format!("random: {{expansion: fourier}}\n{on}}}"),
            "needs the number of parameters",
        ),
        (format!("{on}}}"), "needs the number of parameters"),
        (
            format!("{two}}}\n{on}}}"),
            "nothing depends on the parameters",
        ),
        (
            format!("problem: {{source: y3}}\n{two}}}\n{on}}}"),
            "uses y3, but `random.parameters` is 2",
        ),
        (
            format!("problem: {{source: y0}}\n{two}}}\n{on}}}"),
            "unknown name `y0`",
        ),
        (
            format!("random: {{parameters: 101, expansion: fourier}}\n{on}}}"),
            "from 1 to 100",
        ),
        (
            format!("problem: {{source: y1}}\n{two}, transform: exp}}\n{on}}}"),
            "a transform applies to `random.expansion`",
        ),
        (
            format!("problem: {{source: y1}}\n{two}, distribution: gaussian}}\n{on}, nodes: cc}}"),
            "choose Leja's",
        ),
        (
            format!("problem: {{source: y1}}\n{two}, lookahead: 3}}\n{on}}}"),
            "no effect in collocation",
        ),
        (
            format!("problem: {{boundary: [{{where: x < y1, neumann: 0}}]}}\n{two}}}\n{on}}}"),
            "where cannot use y1",
        ),
        (
            format!("problem: {{manufactured: x*y1}}\n{two}}}\n{on}}}"),
            "cannot have `manufactured`",
        ),
        (
            format!("problem: {{diffusion: 1 + y2}}\n{two}}}\n{on}}}"),
            "for y1 = 0, y2 = -1: the diffusion coefficient is not positive",
        ),
        (
            format!(
                "random: {{parameters: 20, expansion: {{kind: fourier, amplitude: 2}}}}\n{on}}}"
            ),
            "for y1 = -1, the others 0",
        ),
        (
            format!("{source}, choose: estimate}}"),
            "no effect in collocation",
        ),
        (
            format!("{source}, estimator: equilibrated}}"),
            "no guaranteed bound",
        ),
        (
            format!("{source}, levels: multi, refinement: longest-edge}}"),
            "newest",
        ),
        (
            format!("{source}}}\ngoal: {{weight: y1}}"),
            "goal.weight cannot use y1",
        ),
        (
            format!("{source}}}\nreference: {{refinements: 1}}"),
            "energies give no errors",
        ),
        (
            format!("{source}}}\nlimits: {{dofs: 10}}"),
            "pass the limit on dofs",
        ),
    ] {
        let text: String = text;
        study.write(
            "own.yaml",
            format!("domain: square\nstop: {{iterations: 2}}\n{text}\n"),
        );
        study.expect(&["run", "own.yaml"], 2, &["own.yaml", phrase]);
    }
}

#[test]
fn a_run_is_recorded_verified_drawn_and_exported() {
    for method in ["", ", levels: multi, element: P3"] {
        let text = SMALL.replace("collocation}", &format!("collocation{method}}}"));
        let (study, _) = Study::with_run(&format!(
            "{text}probes: [[0.5, 0.5]]\ngoal: {{weight: 1}}\n"
        ));
        study.expect(&["verify", "--strict"], 0, &["1 identical"]);
        let run = study.run("small");
        let last = |column: &str| run.iterations().last(column).unwrap();
        let rows = |name: &str| run.table(name).unwrap().rows().len() as f64;
        assert_eq!((run.manifest().format, run.warnings()), (2, Vec::new()));
        assert_eq!(
            [rows("points.csv"), rows("coefficients.csv")],
            [last("points"); 2]
        );
        assert_eq!(rows("indices.csv"), last("indices"));
        assert_eq!(
            last("estimate"),
            last("spatial_estimate") + last("parametric_estimate")
        );
        assert_eq!(run.surrogate("goal").unwrap().mean(), last("goal"));

        let snapshot = run.last_snapshot().unwrap();
        let centre = snapshot
            .points()
            .iter()
            .position(|&at| at == [0.5, 0.5])
            .unwrap();
        let deviation = snapshot.field("variance").unwrap()[centre].sqrt();
        assert!((deviation / last("probe_1_deviation") - 1.0).abs() < 1e-12);
        let squares = snapshot.indicators().iter().map(|own| own * own);
        assert!((squares.sum::<f64>().sqrt() / last("spatial_estimate") - 1.0).abs() < 1e-12);

        study.ok(&["plot", "small", "--kind", "variance"]);
        study.ok(&["export", "small", "-o", "fields.vtu"]);
        study.expect(
            &["export", "small", "--format", "mtx"],
            2,
            &["a system for each point"],
        );
    }
}

#[test]
fn regions_ensembles_and_references_work_with_it() {
    let regions = format!(
        "domain: {{shape: file, path: '{}'}}\nstop: {{iterations: 1}}\nprobes: [[0.5, 0.5]]\n",
        project("experiments/gallery/two-materials.msh")
    );
    let probe = |rest: &str| {
        warned(&format!("{regions}{rest}"), &[])
            .iterations()
            .last("probe_1")
            .unwrap()
    };
    // The first Leja node is 1.
    let at_first = probe(
        "problem: {source: 1, regions: [{group: copper, diffusion: 1 + y2, source: 3*y1}]}\n\
         random: {parameters: 2, transform: square, expansion: {kind: terms, mean: 3, terms: [0.5]}}\n\
         method: {stochastic: collocation, nodes: leja}\n",
    );
    let plain = probe(
        "problem: {source: 1, diffusion: 3.5^2, regions: [{group: copper, diffusion: 2.5^2, source: 3}]}\n",
    );
    assert!((at_first / plain - 1.0).abs() < 1e-12);

    let ensemble = warned(
        &format!("{SMALL}ensemble: {{seeds: 2}}\nprobes: [[0.5, 0.5]]\n"),
        &[],
    );
    assert_eq!(ensemble.iterations().rows().len(), 2);
    let judged = warned(
        &format!("{SMALL}goal: {{weight: 1}}\nreference: {{element: P3, tolerance: 2e-4}}\n"),
        &[],
    );
    let errors = judged.iterations().values("error").unwrap();
    assert!(errors[5] < 0.5 * errors[0]);
}

#[test]
fn a_grid_that_reaches_its_limit_says_so() {
    warned(
        "domain: {shape: unit-square, level: 2}\nproblem: {dirichlet: abs(y1 - 0.3)*x}\nrandom: {parameters: 1}\n\
         method: {stochastic: collocation}\nstop: {tolerance: 1e-8}\n",
        &["129 nodes of one parameter", "may have a kink"],
    );
}

#[test]
fn data_that_are_rough_in_a_parameter_get_a_warning_and_are_seen_in_either_tail() {
    let experiment = |source: &str| {
        format!(
            "domain: {{shape: unit-square, level: 2}}\nproblem: {{source: '{source}'}}\nrandom: {{parameters: 1, distribution: gaussian}}\n\
         method: {{stochastic: collocation, element: P3}}\nstop: {{tolerance: 5e-3, iterations: 8}}\nprobes: [[0.5, 0.5]]"
        )
    };
    for source in ["1 + 10*max(0, y1 - 1)", "1 + 10*(y1 < -1)"] {
        let run = crate::study::warned(
            &experiment(source),
            &["problem.source may have a kink or a jump"],
        );
        assert!(
            run.iterations().last("probe_1_deviation").unwrap() > 0.05,
            "{source}"
        );
    }
    crate::study::warned(&experiment("if(x < 0.5, y1, 1) + max(x, 0.5)"), &[]);
}
